# The chance of invasion against the starting number, by formula, exactly and by simulation.
#
#   Rscript examples/invasion.R [PICTURE.pdf]
#
# Needs httr and jsonlite. SOJOURN_URL and SOJOURN_API_KEY name another server and its key.

server <- sub("/$", "", Sys.getenv("SOJOURN_URL", "http://127.0.0.1:8000"))
key <- Sys.getenv("SOJOURN_API_KEY")

call_sojourn <- function(verb, path, ...) {
  access <- if (nzchar(key)) httr::add_headers(Authorization = paste("Bearer", key))
  reply <- httr::VERB(verb, paste0(server, "/v1/", path), access, ...)
  document <- jsonlite::fromJSON(httr::content(reply, "text", encoding = "UTF-8"))
  if (httr::http_error(reply)) stop(document$title, ": ", document$detail, call. = FALSE)
  list(is_job = httr::status_code(reply) == 202, document = document)
}

# Post a request, poll its job if it makes one, and give the answer.
ask <- function(route, request) {
  # By default jsonlite writes 0.3 as [0.3], and rounds to four decimals.
  body <- jsonlite::toJSON(request, auto_unbox = TRUE, digits = NA, null = "null", na = "null")
  reply <- call_sojourn("POST", route, body = body, httr::content_type_json())
  answer <- reply$document
  if (reply$is_job) {
    job <- answer
    while (!job$done) {
      message(sprintf("%s: %.0f%%", job$status, 100 * job$progress))
      job <- call_sojourn("GET", paste0("jobs/", job$id), httr::add_headers(Prefer = "wait=2"))$document
    }
    if (job$status != "succeeded") stop("The job ", job$status, ". ", job$error$detail, call. = FALSE)
    answer <- job$result
  }
  for (text in answer$warnings$message) warning(text, call. = FALSE, immediate. = TRUE)
  answer
}

lottery <- list(
  kind = "lottery", size = 1000, turnover = 0.2,
  environment = list(kind = "dichotomous", mean = 0, sd = 0.3)
)
rows <- ask("sweep", list(
  metric = "invasion",
  request = list(model = lottery, target = 200, replicates = 2000, seed = 1),
  vary = list(method = c("analytic", "exact", "simulation"), start = c(1, 2, 5, 10, 20, 50, 100))
))$rows
print(rows[c("method", "start", "value", "lower", "upper")], row.names = FALSE)

if (!interactive()) pdf(c(commandArgs(trailingOnly = TRUE), "invasion.pdf")[1], width = 6, height = 4.5)
by_method <- split(rows, rows$method)
colours <- c("#E69F00", "#0072B2", "black")
plot(value ~ start, by_method$exact,
  type = "l", log = "x", ylim = c(0, 1), col = colours[2], lwd = 2, las = 1,
  xlab = "Individuals at the start", ylab = "Chance of reaching 200"
)
lines(value ~ start, by_method$analytic, col = colours[1], lwd = 2, lty = 2)
points(value ~ start, by_method$simulation, pch = 20)
with(by_method$simulation, segments(start, lower, start, upper))
legend("topleft", c("Formula", "Exact", "Simulation, with 95% interval"),
  col = colours, lty = c(2, 1, NA), pch = c(NA, NA, 20), lwd = 2, bty = "n"
)
if (!interactive()) invisible(dev.off())
