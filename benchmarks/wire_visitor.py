"""A visitor who speaks Streamlit's protocol directly. A browser needs more CPU than the server."""

import asyncio
import json
import time

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection


class WireVisitor:
    """Like the browser, it keeps large messages and polls when it is told to."""

    def __init__(self, socket: ClientConnection, query: str) -> None:
        self.socket, self.request = socket, BackMsg()
        self.request.rerun_script.query_string = query
        self.field = self.text = ""
        self.removed, self.errors = 0, 0
        self.changed = asyncio.Event()
        self.polling: asyncio.Task[None] | None = None

    async def listen(self) -> None:
        await self.socket.send(self.request.SerializeToString())
        async for data in self.socket:
            assert isinstance(data, bytes)
            self._receive(ForwardMsg.FromString(data))
            self.changed.set()

    def _receive(self, message: ForwardMsg) -> None:
        element, state = message.delta.new_element, self.request.rerun_script
        if message.metadata.cacheable and message.hash not in state.cached_message_hashes:
            state.cached_message_hashes.append(message.hash)
            del state.cached_message_hashes[20:]
        if message.WhichOneof("type") in ("navigation", "auto_rerun", "stop_auto_rerun"):
            self.stop_polling()
        if message.HasField("auto_rerun"):
            self.polling = asyncio.create_task(self._poll(message))
        if element.number_input.label == "Attack budget F":
            self.field = element.number_input.id
        if "wire-ahead" in element.bidi_component.id:
            self.removed = len(json.loads(element.bidi_component.json)["data"]["roles"]["attacked"])
        if "lab-text answer" in element.html.body:
            self.text = element.html.body
        self.errors += element.HasField("exception")

    def stop_polling(self) -> None:
        if self.polling:
            self.polling.cancel()

    async def _poll(self, order: ForwardMsg) -> None:
        while True:
            await asyncio.sleep(order.auto_rerun.interval)
            request = BackMsg.FromString(self.request.SerializeToString())
            request.rerun_script.fragment_id = order.auto_rerun.fragment_id
            request.rerun_script.is_auto_rerun = True
            await self.socket.send(request.SerializeToString())

    async def until_it_shows(self, removed: int, text: str = "") -> None:
        async with asyncio.timeout(120):
            while not (self.field and self.removed == removed and text in self.text):
                self.changed.clear()
                await self.changed.wait()

    async def set_attack_budget(self, budget: int) -> float:
        """Milliseconds until the new colours arrive, where each unit of F removes one sensor."""
        widgets, start = self.request.rerun_script.widget_states.widgets, time.perf_counter()
        del widgets[:]
        widgets.add(id=self.field, double_value=budget)
        await self.socket.send(self.request.SerializeToString())
        await self.until_it_shows(budget)
        return 1000 * (time.perf_counter() - start)
