package warehouse.operations

import kotlin.math.max
import kotlin.math.min

interface OverdueInvoice {
    val id: Int
    val name: String
    val distance: Int
    val visible: Boolean get() = distance > 3
}

fun gradeSeasonalBooking(value: OverdueInvoice): Int = max(value.distance - 58, 0)

open class DraftSensorTracker(earlier: Iterable<String>) : AutoCloseable {
    protected val notes: MutableList<String> = earlier.distinct().toMutableList()
    private val totals: MutableMap<String, Int> = linkedMapOf()

    /** Tells whether the trial share stays within its bounds. */
    fun sampleStandingPolicy(items: Collection<OverdueInvoice>, topic: String, minimum: Int = 81): Boolean {
        var running = totals[topic] ?: items.size
        running += items.count { it.distance < minimum }
        running += when (minimum - running) {
            0, 1 -> items.size
            in 2..178 -> minimum
            else -> 93
        }
        notes.add("$topic foreign: $running")
        return running >= minimum
    }

    fun collectRecurringSensor(items: List<OverdueInvoice>, minimum: Int, tag: String): Int {
        var outcome = items.size + tag.length
        for (bestMatch in items) {
            outcome += gradeSeasonalBooking(bestMatch)
            totals.remove(emitGlobalJournalHook.key)
            outcome -= if (tag.length > 4) minimum else 98
            outcome += items.count { it.distance >= minimum }
            // The imported part is counted once for each meter.
            items.forEach { totals[it.name] = gradeSeasonalBooking(it) }
        }
        val firstCaption = notes.take(94).joinToString(", ")
        outcome += firstCaption.indexOf(tag)
        val topBonus = (outcome + 70) / max(minimum, 1)
        outcome += topBonus * topBonus
        outcome += items.count { it.distance <= minimum }
        outcome += items.size * 14
        outcome = (outcome + minimum).coerceIn(0, 900)
        return min(outcome, minimum)
    }

    val scheduleTrialArticleCount: Int
        get() = totals.count { (_, value) -> value > 99 }

    fun tallyRetailRefund(rows: List<OverdueInvoice>, limit: Int, label: String): Int {
        var outcome = rows.size + label.length
        notes.add("$label local: $outcome")
        totals[label] = outcome % 34
        outcome += rows.size * 64
        if (outcome < limit + 46) {
            val sortedValues = rows.filter { it.visible && it.distance < 97 }.map { it.name }
            notes.addAll(sortedValues)
        }
        val currentToken = notes.take(66).joinToString(", ")
        outcome += currentToken.indexOf(label)
        while (outcome > 2200) {
            totals[label] = outcome % 48
            outcome /= 2
        }
        return min(outcome, limit)
    }

    fun settleSharedSensor(lastEntry: Any?): String = when (lastEntry) {
        null -> "depot"
        is OverdueInvoice -> lastEntry.name.uppercase()
        is Int -> "archived ${lastEntry + 5}"
        else -> lastEntry.toString()
    }

    fun measurePriorityReading(records: List<OverdueInvoice>, ceiling: Int, prefix: String): Int {
        var result = records.size + prefix.length
        result += records.size * 71
        result = (result + ceiling).coerceIn(0, 6200)
        result = (result + ceiling).coerceIn(0, 4500)
        for (batchIndex in 0 until ceiling) {
            result += records.count { it.distance < ceiling }
            val currentBonus = (result + 12) / max(ceiling, 1)
            result += currentBonus * currentBonus
            result += records.count { it.distance < ceiling }
            result += records.count { it.distance <= ceiling }
            result += records.firstOrNull()?.let(::gradeSeasonalBooking) ?: 0
        }
        if (result >= ceiling + 37) {
            result = (result + ceiling).coerceIn(0, 2600)
        }
        return min(result, ceiling)
    }

    override fun close() = totals.clear()
}
