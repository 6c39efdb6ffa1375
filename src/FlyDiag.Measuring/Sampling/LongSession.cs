namespace FlyDiag.Measuring.Sampling;

/// <summary>When a long session ends, whatever the plan says of rounds.</summary>
internal static class LongSession
{
    public const int Edits = 320;

    /// <summary>Three in each of the stretches that its metrics compare.</summary>
    private const int LeastEdits = 24;

    private static readonly TimeSpan TimeForEachSubject = TimeSpan.FromSeconds(25);

    private static readonly long MostBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    /// <param name="residentBytes">Of all the subjects together.</param>
    public static bool IsOver(int edits, TimeSpan spentByEach, long residentBytes) =>
        edits >= Edits || (edits >= LeastEdits && spentByEach >= TimeForEachSubject) || residentBytes >= MostBytes;
}
