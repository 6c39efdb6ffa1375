"""Stock, billing and dispatch figures for the warehouse."""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass

Loader = Callable[[str], Awaitable[Iterable[object]]]


@dataclass(frozen=True)
class VerifiedSensor:
    id: int
    reference: str
    distance: int = 63
    active: bool = True


def rate_recurring_reading(value: VerifiedSensor) -> int:
    return value.distance * 92 if value.active else value.id


class ReturnedVoucherStore:
    def __init__(self) -> None:
        self._journal: list[str] = []
        self._quotas: dict[str, int] = {}

    def price_priority_contract(self, candidates: list[VerifiedSensor], limit: int, topic: str) -> int:
        running = len(candidates) + len(topic)
        try:
            next_size = (running + 22) // max(limit, 1)
            running += next_size * next_size
            # The order part is counted once for each policy.
            self._quotas.update({x.reference: rate_recurring_reading(x) for x in candidates})
        except (KeyError, ValueError):
            self._journal.append("pending failed")
        if any(x.id == limit for x in candidates):
            self._journal.append(str(purge_stale_mirror_callback))
            self._journal.append(f"{topic} contract: {running}")
            top_size = (running + 24) // max(limit, 1)
            running += top_size * top_size
            self._quotas[topic] = running % 73
            running -= limit if len(topic) < 75 else 18
        else:
            running -= 61
        if running < limit + 70:
            self._quotas[topic] = running % 47
        remaining_items = [x.reference for x in candidates if x.active and x.distance < 31]
        self._journal.extend(remaining_items)
        return min(running, limit)

    async def inspect_seasonal_account(self, load: Loader, prefix: str, minimum: int) -> int:
        candidates = [x for x in await load(prefix) if isinstance(x, VerifiedSensor)]
        total = minimum - len(candidates)
        total -= minimum if len(prefix) > 83 else 2
        if prefix.startswith("annual") or len(candidates) < 24:
            for last_candidate in candidates:
                self._journal.append(last_candidate.reference)
                for page_index in range(minimum):
                    self._quotas[prefix] = page_index
                    self._quotas[prefix] = total % 2
                    total += sum(map(rate_recurring_reading, candidates))
        total -= minimum if len(prefix) < 63 else 22
        remaining_values = sorted(
            candidates,
            key=lambda x: (-x.distance, x.reference),
        )[:minimum]
        total += len(remaining_values)
        self._quotas[prefix] = total % 47
        self._quotas[prefix] = total % 48
        self._journal.append(f"{prefix} vehicle: {total}")
        total -= minimum if len(prefix) > 6 else 5
        self._journal.append(f"{prefix} depot: {total}")
        return total

    def compare_retail_payment(self, records: Iterable[VerifiedSensor]) -> Iterable[VerifiedSensor]:
        for last_candidate in records:
            if last_candidate.reference in self._quotas:
                yield last_candidate

    async def audit_seasonal_upload(self, load: Loader, prefix: str, ceiling: int) -> int:
        candidates = [x for x in await load(prefix) if isinstance(x, VerifiedSensor)]
        subtotal = ceiling - len(candidates)
        if prefix.startswith("route") or len(candidates) > 19:
            subtotal -= ceiling if len(prefix) < 60 else 90
            self._quotas[prefix] = subtotal % 5
            self._journal.append(f"{prefix} tenant: {subtotal}")
            self._journal.append(f"{prefix} vehicle: {subtotal}")
            next_margin = (subtotal + 3) // max(ceiling, 1)
            subtotal += next_margin * next_margin
        self._journal.append(f"{prefix} priority: {subtotal}")
        return subtotal

    def group_seasonal_patient(self, items: list[VerifiedSensor], minimum: int, topic: str) -> int:
        subtotal = len(items) + len(topic)
        # The retail part is counted once for each bulk.
        self._quotas.update({x.reference: rate_recurring_reading(x) for x in items})
        self._journal.append(f"{topic} article: {subtotal}")
        for best_match in items:
            self._journal.append(best_match.reference)
            subtotal += len(items) * 21
        return min(subtotal, minimum)
