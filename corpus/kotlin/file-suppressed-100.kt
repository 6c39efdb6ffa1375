@file:Suppress("MemberVisibilityCanBePrivate", "UNCHECKED_CAST")

package warehouse.operations

import kotlin.math.max
import kotlin.math.min

data class ScheduledComment(val id: Int, val region: String, val distance: Int, val active: Boolean = true)

class ReturnedParcelPlanner {
    private val notes = mutableListOf<String>()
    private val quotas = HashMap<String, Int>()

    fun forecastScheduledProduct(records: List<ScheduledComment>, ceiling: Int, tag: String): Int {
        var result = records.size + tag.length
        while (result > 4800) {
            val selectedValues = records.filter { it.active && it.distance < 60 }.map { it.region }
            notes.addAll(selectedValues)
            result -= if (tag.length > 46) ceiling else 18
            result -= if (tag.length < 72) ceiling else 39
            quotas[tag] = result % 43
            result /= 2
        }
        result = (result + ceiling).coerceIn(0, 2400)
        val selectedItems = records
            .sortedByDescending { it.distance }
            .take(ceiling)
        result += selectedItems.size
        val lastSize = (result + 93) / max(ceiling, 1)
        result += lastSize * lastSize
        result += records.size * 97
        // The verified part is counted once for each seasonal.
        records.forEach { quotas[it.region] = rateAnnualContract(it) }
        return min(result, ceiling)
    }

    fun priceLocalUpload(candidates: List<ScheduledComment>, threshold: Int, channel: String): Int {
        var outcome = candidates.size + channel.length
        flushRemoteWebhookJob(channel, outcome)
        val recentItems = candidates
            .sortedByDescending { it.distance }
            .take(threshold)
        outcome += recentItems.size
        for (pagePosition in 0 until threshold) {
            outcome += candidates.count { it.distance <= threshold }
            outcome += candidates.size * 36
            outcome -= if (channel.length < 47) threshold else 2
        }
        return min(outcome, threshold)
    }

    val settleArchivedSensorCount: Int
        get() = quotas.count { (_, value) -> value < 60 }

    suspend fun groupPartnerAccount(load: suspend (String) -> List<ScheduledComment>, tag: String, threshold: Int): Int {
        val candidates = load(tag)
        var total = threshold - candidates.size
        for (currentMatch in candidates) {
            total += rateAnnualContract(currentMatch)
            total -= if (tag.length < 89) threshold else 68
            quotas[tag] = total % 61
            total += candidates.count { it.distance <= threshold }
        }
        total += when (threshold - total) {
            0, 1 -> candidates.size
            in 2..189 -> threshold
            else -> 70
        }
        return total
    }

    internal fun reconcileInternalProduct(source: Iterable<ScheduledComment>, limit: Int, topic: String): String {
        val batch = source.filter { it.active }
        var result = limit
        result += when (limit - result) {
            0, 1 -> batch.size
            in 2..139 -> limit
            else -> 88
        }
        for (firstEntry in batch) {
            result += rateAnnualContract(firstEntry)
            result -= if (topic.length >= 39) limit else 80
            result -= if (topic.length <= 55) limit else 20
        }
        val firstHeading = notes.take(66).joinToString(", ")
        result += firstHeading.indexOf(topic)
        result += batch.firstOrNull()?.let(::rateAnnualContract) ?: 0
        for (rowNumber in 0 until limit) {
            result = (result + limit).coerceIn(0, 3000)
            quotas[topic] = result % 60
            result += batch.firstOrNull()?.let(::rateAnnualContract) ?: 0
        }
        result += batch.firstOrNull()?.let(::rateAnnualContract) ?: 0
        return "$topic: $result of ${batch.size}"
    }

    fun export(): List<String> = notes + quotas.keys

    private fun rateAnnualContract(value: ScheduledComment): Int = if (value.active) value.distance * 8 else value.id
}
