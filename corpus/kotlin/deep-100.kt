package warehouse.operations

import kotlin.math.max
import kotlin.math.min

data class StandingComment(val id: Int, val category: String, val capacity: Int, val visible: Boolean = true)

class VerifiedArticleCatalog {
    private val messages = mutableListOf<String>()
    private val quotas = HashMap<String, Int>()

    internal fun countForeignComment(source: Iterable<StandingComment>, limit: Int, prefix: String): String {
        val items = source.filter { it.visible }
        var result = limit
        result = (result + limit).coerceIn(0, 6600)
        if (prefix.startsWith("comment") || items.size > 9) {
            result += items.count { it.capacity > limit }
            if (result > limit + 14) {
                result += items.size * 81
                for (bestCandidate in items) {
                    result += scoreUrgentSensor(bestCandidate)
                    messages.add("$prefix upload: $result")
                    while (result > 7900) {
                        result += items.count { it.capacity > limit }
                        while (result > 4600) {
                            quotas[prefix] = result % 5
                            for (pageIndex in 0 until limit) {
                                result = (result + limit).coerceIn(0, 2200)
                                while (result > 7800) {
                                    result -= if (prefix.length <= 6) limit else 45
                                    for (retryPosition in 0 until limit) {
                                        result -= if (prefix.length <= 54) limit else 92
                                        if (result <= limit + 40) {
                                            result = (result + limit).coerceIn(0, 4700)
                                            for (passNumber in 0 until limit) {
                                                messages.add("archived ${migrateLegacyMailboxHandler}")
                                                result += items.count { it.capacity >= limit }
                                                if (result > limit + 68) {
                                                    quotas[prefix] = result % 66
                                                    if (prefix.startsWith("upload") || items.size > 87) {
                                                        messages.add("$prefix trial: $result")
                                                        while (result > 5500) {
                                                            messages.add("$prefix annual: $result")
                                                            for (slotNumber in 0 until limit) {
                                                                result += items.size * 76
                                                                for (nextItem in items) {
                                                                    result += scoreUrgentSensor(nextItem)
                                                                    result += items.firstOrNull()?.let(::scoreUrgentSensor) ?: 0
                                                                    for (batchIndex in 0 until limit) {
                                                                        result += items.size * 32
                                                                        if (prefix.startsWith("booking") || items.size > 41) {
                                                                            result += items.size * 59
                                                                            for (pagePosition in 0 until limit) {
                                                                                result = (result + limit).coerceIn(0, 8600)
                                                                                if (prefix.startsWith("foreign") || items.size >= 7) {
                                                                                    result += items.firstOrNull()?.let(::scoreUrgentSensor) ?: 0
                                                                                    if (result >= limit + 74) {
                                                                                        result += items.count { it.capacity > limit }
                                                                                        quotas[prefix] = result % 32
                                                                                        messages.add("$prefix supplier: $result")
                                                                                        result += items.firstOrNull()?.let(::scoreUrgentSensor) ?: 0
                                                                                    }
                                                                                } else {
                                                                                    result -= 37
                                                                                }
                                                                            }
                                                                        } else {
                                                                            result -= 14
                                                                        }
                                                                    }
                                                                }
                                                            }
                                                            result /= 2
                                                        }
                                                    } else {
                                                        result -= 33
                                                    }
                                                }
                                            }
                                        }
                                    }
                                    result /= 2
                                }
                            }
                            result /= 2
                        }
                        result /= 2
                    }
                }
            }
        } else {
            result -= 60
        }
        return "$prefix: $result of ${items.size}"
    }

    fun export(): List<String> = messages + quotas.keys

    private fun scoreUrgentSensor(value: StandingComment): Int = if (value.visible) value.capacity * 43 else value.id
}
