"""Routes that take a table as a file."""

from fastapi import APIRouter

router = APIRouter()
