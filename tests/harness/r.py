"""Runs exported scripts in R itself. One process runs them all, as it is slow to start."""

import subprocess

import numpy as np

DRIVER = """
pdf(NULL)
options(warn = 2)
for (file in list.files(pattern = "^[0-9]+[.]R$")) {
  script <- new.env()
  said <- capture.output(failure <- try(source(file, script), silent = TRUE))
  if (inherits(failure, "try-error")) cat(file, failure)
  if (length(said) > 2 * length(script$runs) + 2) cat(file, head(said), "\\n")
  for (i in seq_along(script$runs)) {
    writeBin(c(t(script$runs[[i]])), paste0(file, "-", 1000 + i))
  }
}
"""


def tables_of(scripts, folder):
    """For each script's name, the numbers in the table of each of its starts, row after row.

    No script may fail, warn or print more than its last rows.
    """
    for number, text in enumerate(scripts.values()):
        (folder / f"{number}.R").write_text(text, "utf-8")
    (folder / "driver.R").write_text(DRIVER)
    said = subprocess.check_output(["Rscript", "--vanilla", "driver.R"], cwd=folder)
    assert not said, f"{said}\n{dict(enumerate(scripts))}"
    return {
        name: [np.fromfile(file) for file in sorted(folder.glob(f"{number}.R-*"))]
        for number, name in enumerate(scripts)
    }
