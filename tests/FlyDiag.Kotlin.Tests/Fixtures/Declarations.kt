package declarations

import nowhere.Thing // UNRESOLVED_REFERENCE

interface Shape {
    fun area(): Double
}

class Square : Shape // ABSTRACT_MEMBER_NOT_IMPLEMENTED

class Twice {
    val side = 1 // REDECLARATION
    val side = 2 // REDECLARATION
}

open class Base(val size: Int)

class Derived : Base("large") { // TYPE_MISMATCH
    val inferred = later()
    val label: String
        get() = size // TYPE_MISMATCH

    fun later() = listOf("😀 é \"quoted\"", missingLater) // UNRESOLVED_REFERENCE
}

fun fromTheJdk(): String = java.io.File("name").missingMember // UNRESOLVED_REFERENCE

fun flow(unused: Int): Int { // UNUSED_PARAMETER
    val late: Int
    return late // UNINITIALIZED_VARIABLE
}
