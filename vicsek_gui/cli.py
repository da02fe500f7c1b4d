"""The `vicsek` command. Each subcommand imports what it needs only when it runs."""

import sys
from multiprocessing import freeze_support
from typing import Annotated, NoReturn

import typer

from vicsek_gui.commands.curve import curve
from vicsek_gui.commands.open import open_window
from vicsek_gui.commands.picture import picture
from vicsek_gui.commands.presets import presets
from vicsek_gui.commands.record import record
from vicsek_gui.commands.run import run
from vicsek_gui.commands.signals import interrupted_by_signals
from vicsek_gui.commands.sweep import sweep
from vicsek_gui.commands.web import web
from vicsek_gui.runtime.system_libraries import explain_import_failure
from vicsek_gui.storage.files import message_for
from vicsek_gui.version import __version__

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command("open")(open_window)
app.command()(run)
app.command()(record)
app.command()(picture)
app.command()(web)
app.command()(sweep)
app.command()(curve)
app.command()(presets)


@app.callback(invoke_without_command=True)
def _vicsek(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version and exit.")] = False,
) -> None:
    """Simulate the Vicsek model of flocking. With no command, open the window."""
    if version:
        print(f"vicsek {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        open_window()


def main(arguments: list[str] | None = None) -> NoReturn:
    """Exit with 0 on success, 2 and one plain message on bad input, and 130 after Ctrl+C or SIGTERM."""
    freeze_support()
    for stream in (sys.stdout, sys.stderr):
        # A console that has no η must not turn a message into a crash.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with interrupted_by_signals():
            if not (sys.argv[1:] if arguments is None else arguments):
                open_window()  # Setting the commands up would add a twentieth to the wait for the flock.
            sys.exit(app(arguments, prog_name="vicsek", standalone_mode=False) or 0)
    except typer.Exit as ended:
        sys.exit(ended.exit_code)
    except (KeyboardInterrupt, typer.Abort):
        sys.exit(130)
    except (ValueError, OSError) as error:
        _exit_with_error(message_for(error))
    except ImportError as error:
        _exit_with_error(explain_import_failure(error))
    except MemoryError:
        _exit_with_error("There is not enough memory for this run. Try fewer birds.")
    except Exception as error:
        # Usage errors have no common public class across the versions of typer.
        if not hasattr(error, "format_message"):
            raise
        _exit_with_error(error.format_message())


def _exit_with_error(message: str) -> NoReturn:
    print(f"vicsek: {message}", file=sys.stderr)
    sys.exit(2)
