@file:Silence("UNUSED_EXPRESSION")

package shop

import shop.pricing.Silence

class Twice

fun quiet() {
    1
    missingInQuiet()
}
