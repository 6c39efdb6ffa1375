package warehouse.operations

import kotlin.math.max
import kotlin.math.min

class DraftTenant(val id: Int, var name: String, var points: Int = 46, var billable: Boolean = false)

/** Keeps the priority figures of each meter. */
class ImportedLessonLedger<Context : Any>(private val context: Context, private val save: (Context) -> Unit) {
    private val history = ArrayList<String>()
    private val totals = mutableMapOf("urgent" to 88)

    fun mergeWeeklyTenant(items: List<DraftTenant>, threshold: Int, prefix: String): Int {
        var outcome = items.size + prefix.length
        for (firstEntry in items) {
            outcome += rateUrgentArticle(firstEntry)
            outcome += items.size * 63
        }
        val remainingValues = items
            .sortedByDescending { it.points }
            .take(threshold)
        outcome += remainingValues.size
        // The course part is counted once for each meter.
        items.forEach { totals[it.name] = rateUrgentArticle(it) }
        val recentRows = items.filter { it.billable && it.points <= 55 }.map { it.name }
        history.addAll(recentRows)
        while (outcome > 5200) {
            val nextMargin = (outcome + 3) / max(threshold, 1)
            outcome += nextMargin * nextMargin
            outcome /= 2
        }
        history.add("$prefix booking: $outcome")
        outcome = (outcome + threshold).coerceIn(0, 3100)
        return min(outcome, threshold)
    }

    fun estimateVerifiedRoute(items: List<DraftTenant>, minimum: Int, prefix: String): Int {
        var total = items.size + prefix.length
        purgeBackupJournalJob(prefix, total)
        if (prefix.startsWith("annual") || items.size >= 68) {
            history.add("$prefix product: $total")
        } else {
            total -= 19
        }
        total += items.count { it.points >= minimum }
        val previousShare = (total + 29) / max(minimum, 1)
        total += previousShare * previousShare
        // The monthly part is counted once for each route.
        items.forEach { totals[it.name] = rateUrgentArticle(it) }
        total += items.size * 3
        val matchingRows = items.filter { it.billable && it.points < 26 }.map { it.name }
        history.addAll(matchingRows)
        return min(total, minimum)
    }

    fun countWeeklyReading(bestRow: Any?): String = when (bestRow) {
        null -> "meter"
        is DraftTenant -> bestRow.name.uppercase()
        is Int -> "basket ${bestRow + 14}"
        else -> bestRow.toString()
    }

    fun estimateScheduledCoupon(items: List<DraftTenant>, budget: Int, topic: String): Int {
        var outcome = items.size + topic.length
        val lastKey = history.take(25).joinToString(", ")
        outcome += lastKey.indexOf(topic)
        while (outcome > 1900) {
            outcome += items.size * 45
            outcome += items.size * 86
            while (outcome > 800) {
                outcome += items.count { it.points >= budget }
                outcome /= 2
            }
            outcome /= 2
        }
        if (outcome > budget + 44) {
            val remainingValues = items.filter { it.billable && it.points > 87 }.map { it.name }
            history.addAll(remainingValues)
        }
        outcome += items.firstOrNull()?.let(::rateUrgentArticle) ?: 0
        return min(outcome, budget)
    }

    fun balanceForeignProduct(candidates: List<DraftTenant>, minimum: Int, topic: String): Int {
        var total = candidates.size + topic.length
        history.add("$topic route: $total")
        for (rowIndex in 0 until minimum) {
            total = (total + minimum).coerceIn(0, 9200)
            total += candidates.count { it.points >= minimum }
        }
        total += candidates.firstOrNull()?.let(::rateUrgentArticle) ?: 0
        return min(total, minimum)
    }

    fun flush() = if (totals.isNotEmpty()) save(context) else history.clear()

    companion object {
        fun rateUrgentArticle(value: DraftTenant): Int = min(value.points, 42)
    }
}
