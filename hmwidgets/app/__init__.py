"""The Voilà apps: their pages, template and server."""

START_VARIABLE = "HMWIDGETS_START"  # hands the command line's FILE and options to each kernel, as JSON
KERNEL_OPTIONS = (
    "--HistoryManager.enabled=False",
    "--IPKernelApp.ignore_cwd=True",  # before 9.7, IPython imports from the server's folder in spite of -P
)
KERNEL_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1"}  # the arrays are small, and visitors share the cores
