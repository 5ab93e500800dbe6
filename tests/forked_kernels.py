"""Start nbval's kernels as forks of one process that has done their imports.

Each notebook still has a new process of its own, but importing took longer than most of them
take to run. Elsewhere than on Linux, kernels start in the usual way.
"""

import gc
import multiprocessing
import os
import sys
import time

# Not spawnlib.teaching, which looks for the kernel when it is imported.
IMPORTS = [
    *("ipykernel.kernelapp", "ipykernel.debugger", "IPython.core.completer", "ipywidgets"),
    *("matplotlib.pyplot", "matplotlib.backends.backend_agg", "statsmodels.genmod.api"),
    *("scipy.integrate", "scipy.optimize.elementwise", "scipy.stats"),
    *("spawnlib.figures.plots", "spawnlib.methods.questions", "spawnlib.readers.runs"),
    "tests.papers_ledgers",
]


class ForkedKernel:
    """As much of `subprocess.Popen` as jupyter_client uses."""

    stdin = stdout = stderr = None

    def __init__(self, command, cwd=None, **_):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(IMPORTS)
        options, apart = command[command.index("-f") :], context.Event()
        self.process = context.Process(target=_serve, args=(options, cwd, apart))
        self.process.start()
        self.pid = self.process.pid
        # jupyter_client stops a kernel's whole process group, so that must not be pytest's.
        assert apart.wait(120), "the kernel did not start"

    def poll(self):
        return self.process.exitcode

    def wait(self):
        self.process.join()
        return self.process.exitcode

    def kill(self):
        self.process.kill()

    def send_signal(self, number):
        os.kill(self.pid, number)


def _serve(options, cwd, apart):
    gc.freeze()  # or the first sweep for garbage copies all that was imported

    import matplotlib
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    apart.set()
    os.chdir(cwd or ".")
    for stream in (1, 2):  # a kernel echoes what its cells print
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
    IPKernelApp.launch_instance(options, parent_handle=os.getppid())  # it ends with its parent


def _wait_for_ready(client, timeout):
    """As jupyter_client's own, but without waiting for silence: nbval ignores stale messages."""
    deadline = time.monotonic() + timeout
    while not client.iopub_channel.msg_ready():  # what is sent before it connects is lost
        if time.monotonic() > deadline:
            raise RuntimeError(f"the kernel published nothing in {timeout} s")
        client.kernel_info(reply=True, timeout=timeout)


async def _wait_for_end(manager, pollinterval=None):
    """A killed kernel ends at once, where jupyter_client would sleep for a tenth of a second."""
    manager.provisioner.process.wait()


def fork_nbvals_kernels():
    """Other kernels, such as those that try the guard on exercises, start as a student's do."""
    from unittest.mock import patch

    import nbval.kernel

    launch = patch("jupyter_client.provisioning.local_provisioner.launch_kernel", ForkedKernel)
    ready = patch("jupyter_client.BlockingKernelClient.wait_for_ready", _wait_for_ready)
    ended = patch("jupyter_client.KernelManager._async_wait", _wait_for_end)
    nbval.kernel.pformat = type  # it would lay out every message, for a log that is off
    if sys.platform == "linux":
        nbval.kernel.start_new_kernel = launch(ready(nbval.kernel.start_new_kernel))
        nbval.kernel.RunningKernel.stop = ended(nbval.kernel.RunningKernel.stop)
