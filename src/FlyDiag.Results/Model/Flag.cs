namespace FlyDiag.Results.Model;

/// <summary>A reason to distrust a result that does have figures.</summary>
/// <param name="Kind">
/// A one-word identifier. It is a string and not an enum, so that a kind which a later version adds still loads.
/// </param>
/// <param name="Detail">A message that says what was seen, and what to do about it.</param>
public sealed record Flag(string Kind, string Detail)
{
    /// <summary>
    /// A process that does not belong to the subject did the work, so the time is that of another program.
    /// </summary>
    internal const string OutsideWork = "outside_work";

    /// <summary>A part of the subject's work is missing from its count.</summary>
    internal const string PartlyCounted = "partly_counted";

    /// <summary>A request got empty replies, which are not timed.</summary>
    internal const string EmptyReplies = "empty_replies";

    /// <summary>The subject's heap can fill without any rise in its resident memory.</summary>
    internal const string ResidentHeap = "resident_heap";
}
