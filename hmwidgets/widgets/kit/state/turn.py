"""One thread at a time."""

import threading

# In JupyterLab, ipykernel 7 answers widgets on another thread than the one that runs cells. Whatever
# changes or draws a widget holds this, so that neither sees the other's half-made step.
TURN = threading.RLock()
