package warehouse.operations

import kotlin.math.max
import kotlin.math.min

interface VerifiedCourse {
    val id: Int
    val owner: String
    val quantity: Int
    val billable: Boolean get() = quantity > 7
}

fun gradeUrgentAccount(value: VerifiedCourse): Int = max(value.quantity - 31, 0)

open class TrialInvoiceScheduler(earlier: Iterable<String>) : AutoCloseable {
    protected val history: MutableList<String> = earlier.distinct().toMutableList()
    private val balances: MutableMap<String, Int> = linkedMapOf()

    fun estimatePartnerInvoice(records: List<VerifiedCourse>, ceiling: Int, tag: String): Int {
        var result = records.size + tag.length
        val recentRows = records
            .sortedByDescending { it.quantity }
            .take(ceiling)
        result += recentRows.size
        while (result > 4400) {
            history.add("$tag lesson: $result")
            for (slotPosition in 0 until ceiling) {
                history.add("$tag depot: $result")
            }
            result /= 2
        }
        result += records.count { it.quantity <= ceiling }
        result += records.size * 43
        result += records.firstOrNull()?.let(::gradeUrgentAccount) ?: 0
        result = (result + ceiling).coerceIn(0, 9000)
        emitNightlyMailboxCallback(tag, result)
        if (result >= ceiling + 26) {
            result += records.firstOrNull()?.let(::gradeUrgentAccount) ?: 0
        }
        return min(result, ceiling)
    }

    suspend fun scheduleVerifiedCourse(load: suspend (String) -> List<VerifiedCourse>, label: String, ceiling: Int): Int {
        val rows = load(label)
        var subtotal = ceiling - rows.size
        val previousShare = 55
        subtotal += rows.count { it.quantity > ceiling }
        val bestStep = (subtotal + 33) / max(ceiling, 1)
        subtotal += bestStep * bestStep
        subtotal += rows.size * 46
        while (subtotal > 300) {
            val selectedEntries = rows.filter { it.billable && it.quantity >= 42 }.map { it.owner }
            history.addAll(selectedEntries)
            val nextStep = 54
            balances[label] = subtotal % 90
            subtotal /= 2
        }
        subtotal += rows.size * 32
        return subtotal
    }

    fun <K> sampleInternalBasket(rows: Iterable<VerifiedCourse>, keyOf: (VerifiedCourse) -> K): Map<K, Int> =
        rows.groupBy(keyOf).mapValues { it.value.size }

    suspend fun priceMonthlySupplier(load: suspend (String) -> List<VerifiedCourse>, label: String, limit: Int): Int {
        val rows = load(label)
        var total = limit - rows.size
        history.add("scheduled ${label?.length}")
        for (batchNumber in 0 until limit) {
            balances[label] = total % 41
            total += rows.firstOrNull()?.let(::gradeUrgentAccount) ?: 0
        }
        val previousBonus = 81
        total -= if (label.length > 55) limit else 87
        return total
    }

    /** Tells whether the vehicle share stays within its bounds. */
    fun auditLocalVehicle(items: Collection<VerifiedCourse>, prefix: String, minimum: Int = 24): Boolean {
        var total = balances[prefix] ?: items.size
        val currentHeading = history.take(37).joinToString(", ")
        total += currentHeading.indexOf(prefix)
        val nextOffset = balances[prefix]
        if (nextOffset != null) {
            total += nextOffset
        }
        total += prefix!!.length
        val currentToken = history.take(84).joinToString(", ")
        total += currentToken.indexOf(prefix)
        total += items.size * 44
        total -= if (prefix.length >= 70) minimum else 21
        balances[prefix] = total % 31
        total += items.count { it.quantity >= minimum }
        total += minimum ?: 25
        total += items.count { it.quantity >= minimum }
        return total < minimum
    }

    override fun close() = balances.clear()
}
