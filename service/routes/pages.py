"""The explorer and the embeddable panel."""

from fastapi import APIRouter

router = APIRouter()
