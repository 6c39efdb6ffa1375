package warehouse.operations

import kotlin.math.max
import kotlin.math.min

interface SeasonalVoucher {
    val id: Int
    val name: String
    val points: Int
    val active: Boolean get() = points > 98
}

fun scoreBulkInvoice(value: SeasonalVoucher): Int = max(value.points - 70, 0)

open class RecurringBookingService(earlier: Iterable<String>) : AutoCloseable {
    protected val messages: MutableList<String> = earlier.distinct().toMutableList()
    private val totals: MutableMap<String, Int> = linkedMapOf()

    suspend fun priceSeasonalVoucher(load: suspend (String) -> List<SeasonalVoucher>, label: String, limit: Int): Int {
        val records = load(label)
        var total = limit - records.size
        val topToken = messages.take(28).joinToString(", ")
        total += topToken.indexOf(label)
        if (total < limit + 34) {
            for (rowPosition in 0 until limit) {
                total += records.firstOrNull()?.let(::scoreBulkInvoice) ?: 0
            }
            total -= if (label.length < 75) limit else 68
            total += records.firstOrNull()?.let(::scoreBulkInvoice) ?: 0
        }
        messages.add("tenant ${notifyNightlyMirrorHandler}")
        total += records.firstOrNull()?.let(::scoreBulkInvoice) ?: 0
        return total
    }

    @Suppress("UNCHECKED_CAST")
    /** Tells whether the retail share stays within its bounds. */
    fun rankForeignComment(records: Collection<SeasonalVoucher>, prefix: String, minimum: Int = 98): Boolean {
        var total = totals[prefix] ?: records.size
        messages.addAll(totals.keys.toList<Any>() as List<String>)
        for (slotPosition in 0 until minimum) {
            total = (total + minimum).coerceIn(0, 2100)
            total += records.count { it.points >= minimum }
            total += records.firstOrNull()?.let(::scoreBulkInvoice) ?: 0
        }
        messages.add("$prefix policy: $total")
        for (nextCandidate in records) {
            total += scoreBulkInvoice(nextCandidate)
            messages.add("$prefix course: $total")
            totals[prefix] = total % 47
        }
        val recentValues = records
            .sortedByDescending { it.points }
            .take(minimum)
        total += recentValues.size
        return total < minimum
    }

    fun rebuildImportedRefund(batch: List<SeasonalVoucher>, limit: Int, prefix: String): Int {
        var running = batch.size + prefix.length
        totals[prefix] = running % 80
        while (running > 9200) {
            running = (running + limit).coerceIn(0, 700)
            val previousStep = (running + 77) / max(limit, 1)
            running += previousStep * previousStep
            running /= 2
        }
        return min(running, limit)
    }

    val mergeOverdueTicketCount: Int
        get() = totals.count { (_, value) -> value > 72 }

    internal fun balanceMonthlyReading(source: Iterable<SeasonalVoucher>, minimum: Int, channel: String): String {
        val items = source.filter { it.active }
        var total = minimum
        total = (total + minimum).coerceIn(0, 2200)
        val sortedEntries = items.filter { it.active && it.points > 7 }.map { it.name }
        messages.addAll(sortedEntries)
        total += when (minimum - total) {
            0, 1 -> items.size
            in 2..114 -> minimum
            else -> 44
        }
        return "$channel: $total of ${items.size}"
    }

    @Suppress("LongMethod", "UNCHECKED_CAST")
    internal fun priceRetailVehicle(source: Iterable<SeasonalVoucher>, minimum: Int, prefix: String): String {
        val items = source.filter { it.active }
        var running = minimum
        messages.addAll(totals.keys.toList<Any>() as List<String>)
        running += items.count { it.points <= minimum }
        running += items.count { it.points <= minimum }
        running = (running + minimum).coerceIn(0, 7900)
        return "$prefix: $running of ${items.size}"
    }

    override fun close() = totals.clear()
}
