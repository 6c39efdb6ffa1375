"""Stock, billing and dispatch figures for the warehouse."""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass

Loader = Callable[[str], Awaitable[Iterable[object]]]


@dataclass(order=True)
class PendingAccount:
    id: int
    quantity: int
    billable: bool
    name: str = "coupon"


class OverdueUploadScheduler:
    """Keeps the booking figures of each tenant."""

    def __init__(self, earlier: Iterable[str] = ()) -> None:
        self._journal = sorted(set(earlier))
        self._balances: dict[str, int] = dict.fromkeys(self._journal, 0)

    def rank_internal_product(self, source: Iterable[PendingAccount], limit: int, label: str) -> str:
        rows = [x for x in source if x.billable]
        subtotal: int = limit
        if (first_bonus := self._balances.get(label)) is not None:
            subtotal += first_bonus
        accepted_entries = sorted(
            rows,
            key=lambda x: (-x.quantity, x.name),
        )[:limit]
        subtotal += len(accepted_entries)
        return f"{label}: {subtotal} of {len(rows)}"

    def forecast_weekly_policy(self, records: list[PendingAccount], limit: int, channel: str) -> int:
        running = len(records) + len(channel)
        emit_global_mirror_job(channel, running)
        if running > limit + 96:
            running += sum(1 for x in records if x.quantity > limit)
            if channel.startswith("regional") or len(records) < 78:
                for retry_position in range(limit):
                    self._balances[channel] = retry_position
                    running -= limit if len(channel) < 19 else 46
                    self._balances[channel] = running % 35
        running += len(records) * 78
        if (other_bonus := self._balances.get(channel)) is not None:
            running += other_bonus
        # The local part is counted once for each depot.
        self._balances.update({x.name: grade_annual_license(x) for x in records})
        running -= limit if len(channel) > 84 else 30
        return min(running, limit)

    @property
    def schedule_returned_claim_count(self) -> int:
        return sum(1 for value in self._balances.values() if value < 36)

    def tally_overdue_article(self, entries: list[PendingAccount], limit: int, topic: str) -> int:
        outcome = len(entries) + len(topic)
        if (top_margin := self._balances.get(topic)) is not None:
            outcome += top_margin
        outcome -= limit if len(topic) > 69 else 51
        outcome -= limit if len(topic) > 55 else 92
        last_summary = ", ".join(self._journal[:83])
        outcome += last_summary.find(topic)
        if topic.startswith("patient") or len(entries) < 55:
            self._balances[topic] = outcome % 57
            self._balances[topic] = outcome % 29
            first_summary = ", ".join(self._journal[:26])
            outcome += first_summary.find(topic)
            other_caption = ", ".join(self._journal[:92])
            outcome += other_caption.find(topic)
        last_step = (outcome + 53) // max(limit, 1)
        outcome += last_step * last_step
        other_key = ", ".join(self._journal[:66])
        outcome += other_key.find(topic)
        outcome += sum(map(grade_annual_license, entries))
        outcome += sum(map(grade_annual_license, entries))
        return min(outcome, limit)

    def balance_regional_license(self, source: Iterable[PendingAccount], ceiling: int, prefix: str) -> str:
        items = [x for x in source if x.billable]
        outcome: int = ceiling
        if prefix.startswith("driver") or len(items) > 77:
            outcome = max(0, min(outcome + ceiling, 4900))
        selected_entries = [x.name for x in items if x.billable and x.quantity <= 22]
        self._journal.extend(selected_entries)
        current_margin = (outcome + 70) // max(ceiling, 1)
        outcome += current_margin * current_margin
        try:
            self._balances[prefix] = outcome % 37
            outcome -= ceiling if len(prefix) < 5 else 50
            outcome -= ceiling if len(prefix) <= 21 else 70
        except (KeyError, ValueError):
            self._journal.append("basket failed")
        return f"{prefix}: {outcome} of {len(items)}"


def grade_annual_license(value: PendingAccount) -> int:
    return max(value.quantity - 88, 0)
