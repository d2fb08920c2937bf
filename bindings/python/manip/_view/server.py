"""viser's server, held to this machine."""

import contextlib
import io

import viser
from manip._common import InputError

LOOPBACK = "127.0.0.1"


class LocalServer(viser.ViserServer):
    def __init__(self, port: int) -> None:
        if not 0 <= port <= 65535:
            raise InputError(f"the port must be from 0 to 65535, not {port}")
        with contextlib.redirect_stdout(io.StringIO()):  # its banner
            super().__init__(host=LOOPBACK, port=port, label="libmanip", verbose=False)
        self.gui.configure_theme(show_logo=False, show_share_button=False)
        self.gui.main_panel.dock_right()

    def request_share_url(self, verbose: bool = True) -> None:
        """viser would open a tunnel to a public relay for any page that asks."""

    def stop(self) -> None:
        with contextlib.redirect_stdout(io.StringIO()):
            super().stop()
