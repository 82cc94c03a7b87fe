"""Sensor Placement Lab. Start it with `streamlit run app.py`."""

import asyncio
import os
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

# With the router outside this folder, a first request for any page goes through it.
ROUTER = Path(__file__).resolve().parent / "pages" / "frame" / "router.py"

# Streamlit would add this folder and remove it around each rerun. An import under way in another
# thread can then skip a folder of the list, and fail.
sys.path.append(str(ROUTER.parent))

if (ROOT := str(ROUTER.parents[2])) not in sys.path:
    sys.path.insert(0, ROOT)


@asynccontextmanager
async def _with_workers(_: st.App) -> AsyncIterator[None]:
    """A worker is ready for the first visitor, and none outlives the server."""
    from pages.jobs.crew import CREW
    from pages.jobs.turns import TURNS

    TURNS.sender = asyncio.get_running_loop()
    # loky's tracker removes the locks of a worker that was ended, and would warn of each.
    warnings = [os.environ.get("PYTHONWARNINGS"), "ignore:resource_tracker:UserWarning"]
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, warnings))
    CREW.dispatch()
    yield
    CREW.close()


async def _preview(request: Request) -> Response:
    from pages.frame.preview import preview

    try:
        small = int(request.headers.get("content-length", "")) <= 20_000
        queue = await request.json() if small else None
    except (ValueError, RecursionError, ClientDisconnect):
        queue = None
    return JSONResponse(await run_in_threadpool(preview, queue))


async def _live(request: Request) -> Response:
    from pages.frame.live_routes import respond

    return await respond(request)


# Below any page, so that a path prefix needs no setting.
_ROUTES = [Route("/{page:path}lab-preview", _preview, methods=["POST"])]
_ROUTES += [
    Route(f"{prefix}/{view}", _live, methods=["GET", "POST"])
    for prefix in ("", "/{prefix:path}")
    for view in ("embed", "present")
]

app = st.App(ROUTER, lifespan=_with_workers, routes=_ROUTES)
