"""The memory on the card that a launch needs only while it lasts. It is kept for the next, since allocating is slow."""

from spatialpgg.engine.gpu.card import Card, Memory


class Workspace:
    def __init__(self, card: Card, most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self._card = card
        self._memory: Memory | None = None

    def address_of(self, size: int) -> int:
        """Return where so many bytes are free to use. They hold whatever the last launch left."""
        assert size <= self.most_bytes
        if self._memory is None or self._memory.size < size:
            self.release()
            self._memory = self._card.allocate(min(2 * size, self.most_bytes))
        return self._memory.ptr

    def release(self) -> None:
        self._memory = None
