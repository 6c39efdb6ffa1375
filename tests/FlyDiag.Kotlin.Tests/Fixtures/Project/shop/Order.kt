package shop

import kotlin.reflect.full.memberProperties
import kotlinx.coroutines.Job
import shop.legacy.Ledger
import shop.pricing.*

class Order(val payment: Payment, val note: String?) {
    fun describe(): String = when (payment) {
        is Cash -> "cash"
    }

    fun total(job: Job): String {
        job.cancel()
        val unused = inferred()
        secret()
        if (isPresent(note)) println(note.length + RATE + broken())
        println(Order::class.memberProperties)
        println(Ledger().last().payment)
        Ledger().close()
        return oldRate()
    }
}

class Twice
