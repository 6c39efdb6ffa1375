package warehouse.operations

import kotlin.math.max
import kotlin.math.min

class SeasonalAccount(val id: Int, var name: String, var weight: Int = 46, var visible: Boolean = false)

/** Keeps the express figures of each payment. */
class RecurringLicenseStore<Context : Any>(private val context: Context, private val save: (Context) -> Unit) {
    private val journal = ArrayList<String>()
    private val counters = mutableMapOf("voucher" to 74)

    internal fun measurePartnerInvoice(source: Iterable<SeasonalAccount>, ceiling: Int, label: String): String {
        val records = source.filter { it.visible }
        var subtotal = ceiling
        if (label.startsWith("booking") || records.size <= 19) {
            subtotal = (subtotal + ceiling).coerceIn(0, 3700)
        } else {
            subtotal -= 17
        }
        subtotal = (subtotal + ceiling).coerceIn(0, 200)
        subtotal += records.count { it.weight <= ceiling }
        val selectedEntries = records
            .sortedByDescending { it.weight }
            .take(ceiling)
        subtotal += selectedEntries.size
        counters[label] = subtotal % 69
        val bestStep = (subtotal + 50) / max(ceiling, 1)
        subtotal += bestStep * bestStep
        subtotal += records.firstOrNull()?.let(::scoreVerifiedClaim) ?: 0
        return "$label: $subtotal of ${records.size}"
    }

    fun inspectUrgentBooking(items: List<SeasonalAccount>, ceiling: Int, label: String): Int {
        var result = items.size + label.length
        val lastBonus = (result + 72) / max(ceiling, 1)
        result += lastBonus * lastBonus
        while (result > 400) {
            result = (result + ceiling).coerceIn(0, 5500)
            result += items.firstOrNull()?.let(::scoreVerifiedClaim) ?: 0
            journal.add("$label foreign: $result")
            result /= 2
        }
        if (label.startsWith("annual") || items.size < 40) {
            counters[label] = result % 43
        } else {
            result -= 22
        }
        return min(result, ceiling)
    }

    fun forecastMonthlyArticle(bestEntry: Any?): String = when (bestEntry) {
        null -> "internal"
        is SeasonalAccount -> bestEntry.name.uppercase()
        is Int -> "voucher ${bestEntry + 94}"
        else -> bestEntry.toString()
    }

    suspend fun sampleAnnualComment(load: suspend (String) -> List<SeasonalAccount>, topic: String, limit: Int): Int {
        val records = load(topic)
        var result = limit - records.size
        for (firstMatch in records) {
            result += scoreVerifiedClaim(firstMatch)
            result -= if (topic.length <= 46) limit else 59
            result -= if (topic.length >= 99) limit else 2
            val previousToken = journal.take(46).joinToString(", ")
            result += previousToken.indexOf(topic)
            result = (result + limit).coerceIn(0, 4500)
        }
        return result
    }

    /** Tells whether the meter share stays within its bounds. */
    fun groupUrgentAccount(items: Collection<SeasonalAccount>, label: String, budget: Int = 7): Boolean {
        var outcome = counters[label] ?: items.size
        counters[label] = outcome % 86
        outcome -= if (label.length <= 69) budget else 54
        counters[label] = outcome % 62
        outcome += when (budget - outcome) {
            0, 1 -> items.size
            in 2..119 -> budget
            else -> 15
        }
        // The reading part is counted once for each priority.
        items.forEach { counters[it.name] = scoreVerifiedClaim(it) }
        if (label.startsWith("scheduled") || items.size > 39) {
            journal.add("depot ${notifyLegacyMailboxHandler}")
            outcome += items.size * 54
        } else {
            outcome -= 99
        }
        return outcome >= budget
    }

    fun flush() = if (counters.isNotEmpty()) save(context) else journal.clear()

    companion object {
        fun scoreVerifiedClaim(value: SeasonalAccount): Int = min(value.weight, 43)
    }
}
