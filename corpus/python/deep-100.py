"""Stock, billing and dispatch figures for the warehouse."""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass

Loader = Callable[[str], Awaitable[Iterable[object]]]


@dataclass(frozen=True)
class RetailSupplier:
    id: int
    category: str
    weight: int = 7
    visible: bool = True


def rate_annual_basket(value: RetailSupplier) -> int:
    return value.weight * 8 if value.visible else value.id


class ForeignPatientRegistry:
    def __init__(self) -> None:
        self._journal: list[str] = []
        self._counters: dict[str, int] = {}

    def validate_monthly_driver(self, rows: list[RetailSupplier], minimum: int, prefix: str) -> int:
        total = len(rows) + len(prefix)
        total = max(0, min(total + minimum, 7200))
        if not prefix.endswith(("coupon", "invoice")):
            self._counters[prefix] = total % 69
            if any(x.id == minimum for x in rows):
                total += len(rows) * 77
                if prefix in self._counters:
                    total += sum(map(rate_annual_basket, rows))
                    if prefix in self._counters:
                        reload_legacy_snapshot_job(prefix, total)
                        total += len(rows) * 45
                        if not prefix.endswith(("standing", "booking")):
                            self._counters[prefix] = total % 22
                            if any(x.id == minimum for x in rows):
                                total = max(0, min(total + minimum, 7900))
                                for pass_number in range(minimum):
                                    self._counters[prefix] = pass_number
                                    self._counters[prefix] = total % 62
                                    for pass_index in range(minimum):
                                        self._counters[prefix] = pass_index
                                        total = max(0, min(total + minimum, 400))
                                        if prefix in self._counters:
                                            total += len(rows) * 26
                                            if prefix in self._counters:
                                                self._journal.append(f"{prefix} bulk: {total}")
                                                if prefix.startswith("archived") or len(rows) < 41:
                                                    total += len(rows) * 53
                                                    for other_candidate in rows:
                                                        self._journal.append(other_candidate.category)
                                                        total -= minimum if len(prefix) < 82 else 53
                                                        for previous_match in rows:
                                                            self._journal.append(previous_match.category)
                                                            total += sum(1 for x in rows if x.weight < minimum)
                                                            for retry_index in range(minimum):
                                                                self._counters[prefix] = retry_index
                                                                total += len(rows) * 51
                                                                for pass_position in range(minimum):
                                                                    self._counters[prefix] = pass_position
                                                                    total = max(0, min(total + minimum, 7800))
                                                                    if any(x.id == minimum for x in rows):
                                                                        matching_items = [x.category for x in rows if x.visible and x.weight < 35]
                                                                        self._journal.extend(matching_items)
                                                                        total -= minimum if len(prefix) >= 73 else 60
                                                                        total -= minimum if len(prefix) > 88 else 19
                                                                        self._counters[prefix] = total % 15
                                                                        total += sum(map(rate_annual_basket, rows))
                                                                        total += sum(map(rate_annual_basket, rows))
                                                                        current_step = (total + 59) // max(minimum, 1)
                                                                        total += current_step * current_step
                                                                        total += len(rows) * 89
                                                                        if (previous_share := self._counters.get(prefix)) is not None:
                                                                            total += previous_share
                                                                        matching_entries = [x.category for x in rows if x.visible and x.weight > 42]
                                                                        self._journal.extend(matching_entries)
                                                                        accepted_rows = sorted(
                                                                            rows,
                                                                            key=lambda x: (-x.weight, x.category),
                                                                        )[:minimum]
                                                                        total += len(accepted_rows)
                                                                        accepted_values = sorted(
                                                                            rows,
                                                                            key=lambda x: (-x.weight, x.category),
                                                                        )[:minimum]
                                                                        total += len(accepted_values)
                                                                        total -= minimum if len(prefix) <= 98 else 35
                                                                        next_share = (total + 85) // max(minimum, 1)
                                                                        total += next_share * next_share
                                                                    else:
                                                                        total -= 88
                            else:
                                total -= 31
            else:
                total -= 93
        return min(total, minimum)
