namespace FlyDiag.Results.Model;

/// <summary>A reason to doubt a time that was measured all the same.</summary>
/// <param name="Kind">One word. It is text, so that a kind which is added later still loads.</param>
/// <param name="Detail">What was seen, and what to do about it.</param>
public sealed record Flag(string Kind, string Detail)
{
    /// <summary>A process that is not the subject's did the work, so the time is of some other program.</summary>
    internal const string OutsideWork = "outside_work";

    /// <summary>A part of the subject's work is missing from its count.</summary>
    internal const string PartlyCounted = "partly_counted";

    /// <summary>A request got empty replies, which have no time.</summary>
    internal const string EmptyReplies = "empty_replies";

    /// <summary>The subject's heap can fill without any rise in its resident memory.</summary>
    internal const string ResidentHeap = "resident_heap";
}
