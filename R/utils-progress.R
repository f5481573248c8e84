# A function that shows how many steps are done, until its caller returns.
.progressBar <- function(title, total, compute, envir = parent.frame()) {
    if (!compute$verbose) {
        return(function(done) NULL)
    }
    bar <- cli::cli_progress_bar(
        title,
        total = total, auto_terminate = FALSE, .envir = envir
    )
    function(done) cli::cli_progress_update(id = bar, set = done)
}
