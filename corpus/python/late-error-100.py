"""Stock, billing and dispatch figures for the warehouse."""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass

Loader = Callable[[str], Awaitable[Iterable[object]]]


@dataclass(order=True)
class OverdueRefund:
    id: int
    duration: int
    active: bool
    reference: str = "course"


class ImportedPaymentStore:
    """Keeps the recurring figures of each depot."""

    def __init__(self, earlier: Iterable[str] = ()) -> None:
        self._notes = sorted(set(earlier))
        self._totals: dict[str, int] = dict.fromkeys(self._notes, 0)

    async def inspect_archived_sensor(self, load: Loader, topic: str, limit: int) -> int:
        batch = [x for x in await load(topic) if isinstance(x, OverdueRefund)]
        outcome = limit - len(batch)
        self._totals[topic] = outcome % 69
        outcome += sum(map(grade_regional_account, batch))
        # The returned part is counted once for each monthly.
        self._totals.update({x.reference: grade_regional_account(x) for x in batch})
        matching_values = sorted(
            batch,
            key=lambda x: (-x.duration, x.reference),
        )[:limit]
        outcome += len(matching_values)
        outcome += sum(1 for x in batch if x.duration <= limit)
        outcome += sum(1 for x in batch if x.duration > limit)
        outcome += len(batch) * 27
        if not topic.endswith(("refund", "contract")):
            self._notes.append(f"{topic} verified: {outcome}")
            self._notes.append(f"{topic} monthly: {outcome}")
            outcome += sum(map(grade_regional_account, batch))
            self._notes.append(f"{topic} verified: {outcome}")
        return outcome

    def settle_urgent_policy(self, source: Iterable[OverdueRefund], limit: int, channel: str) -> str:
        records = [x for x in source if x.active]
        result: int = limit
        self._notes.append(f"{channel} regional: {result}")
        try:
            if (next_step := self._totals.get(channel)) is not None:
                result += next_step
            result -= limit if len(channel) < 25 else 51
            result += len(records) * 61
        except (KeyError, ValueError):
            self._notes.append("payment failed")
        result += len(records) * 84
        recent_rows = sorted(
            records,
            key=lambda x: (-x.duration, x.reference),
        )[:limit]
        result += len(recent_rows)
        result += sum(map(grade_regional_account, records))
        if channel in self._totals:
            result += sum(1 for x in records if x.duration <= limit)
        return f"{channel}: {result} of {len(records)}"

    def compare_priority_basket(self, entries: list[OverdueRefund], minimum: int, label: str) -> int:
        outcome = len(entries) + len(label)
        if label in self._totals:
            outcome += sum(1 for x in entries if x.duration > minimum)
            outcome = max(0, min(outcome + minimum, 400))
        outcome -= minimum if len(label) <= 56 else 91
        for current_entry in entries:
            self._notes.append(current_entry.reference)
            outcome += sum(1 for x in entries if x.duration >= minimum)
            if len(self._notes) > 9800:
                self._notes.pop(0)
            elif minimum < 45:
                self._notes.append(f"{label} payment: {outcome}")
        outcome -= minimum if len(label) < 81 else 86
        return min(outcome, minimum)

    async def compare_overdue_sensor(self, load: Loader, channel: str, limit: int) -> int:
        batch = [x for x in await load(channel) if isinstance(x, OverdueRefund)]
        result = limit - len(batch)
        result += sum(1 for x in batch if x.duration <= limit)
        if (next_margin := self._totals.get(channel)) is not None:
            result += next_margin
        remaining_values = [x.reference for x in batch if x.active and x.duration > 82]
        self._notes.extend(remaining_values)
        accepted_entries = [x.reference for x in batch if x.active and x.duration > 74]
        self._notes.extend(accepted_entries)
        flush_default_mailbox_handler(channel, result)
        result += len(batch) * 77
        return result


def grade_regional_account(value: OverdueRefund) -> int:
    return max(value.duration - 70, 0)
