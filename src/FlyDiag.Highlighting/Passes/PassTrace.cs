using System.Diagnostics;
using Microsoft.CodeAnalysis;

namespace FlyDiag.Highlighting;

/// <summary>
/// Records how one pass spent its time and memory. The clock is read only when the phase changes, and never for each
/// element.
/// </summary>
public sealed class PassTrace
{
    /// <summary>
    /// The limit on notes, because a long list would cost time. The errors on screen are found first, so their notes
    /// are the ones that are kept.
    /// </summary>
    private const int MaxNotes = 20;

    private readonly List<PassNote> notes = [];
    private readonly long[] ticks = new long[(int)Phase.Publishing + 1];
    private readonly long allocatedBefore = GC.GetTotalAllocatedBytes();
    private readonly int collectionsBefore = GC.CollectionCount(0);
    private readonly TimeSpan pauseBefore = GC.GetTotalPauseDuration();
    private Phase current = Phase.Parse;
    private long phaseStarted = Stopwatch.GetTimestamp();

    /// <summary>The number of times that an element's parents were followed up to its file.</summary>
    public long Climbs { get; internal set; }

    /// <summary>The number of steps from an element to its parent, over all climbs.</summary>
    public long ParentHops { get; internal set; }

    public long CacheLookups { get; internal set; }

    public long AllocatedBytes { get; private set; }

    public int Collections { get; private set; }

    public TimeSpan CollectionPause { get; private set; }

    /// <summary>The time that each analyzer took, by its full type name.</summary>
    public Dictionary<string, TimeSpan> Analyzers { get; } = [];

    /// <summary>
    /// Whether only one member was bound, or null for a pipeline that always analyses the whole file.
    /// </summary>
    public bool? WasOneMember { get; internal set; }

    /// <summary>The reasons why the pass ended, or an error was shown, later than it could have.</summary>
    public IReadOnlyList<PassNote> Notes => notes;

    public TimeSpan this[Phase phase] => Stopwatch.GetElapsedTime(0, ticks[(int)phase]);

    /// <summary>
    /// Switches to a phase until the returned scope is disposed. The clock of the current phase stops for that time.
    /// </summary>
    internal Scope Enter(Phase phase) => new(this, SwitchTo(phase));

    internal T Time<T>(Phase phase, Func<T> work)
    {
        using var scope = Enter(phase);
        return work();
    }

    /// <summary>Adds a note that says why the whole file was analysed.</summary>
    /// <param name="cause">
    /// The reason, or null if there is nothing to explain, as in a file that has just been opened.
    /// </param>
    internal void NoteWholeFile(string? cause) =>
        notes.AddRange(cause is null ? [] : [new PassNote($"the whole file was analysed: {cause}", Line: null)]);

    /// <param name="text">
    /// The start of the note. The file and line of <paramref name="cause"/> are appended to it.
    /// </param>
    internal void Note(string text, SyntaxNode cause, Diagnostic? about = null)
    {
        if (notes.Count < MaxNotes)
        {
            var place = $"{Path.GetFileName(cause.SyntaxTree.FilePath)}:{LineOf(cause.GetLocation()) + 1}";
            notes.Add(new PassNote($"{text} {place}", about is null ? null : LineOf(about.Location)));
        }

        static int LineOf(Location location) => location.GetLineSpan().StartLinePosition.Line;
    }

    internal void Stop()
    {
        SwitchTo(current);
        AllocatedBytes = GC.GetTotalAllocatedBytes() - allocatedBefore;
        Collections = GC.CollectionCount(0) - collectionsBefore;
        CollectionPause = GC.GetTotalPauseDuration() - pauseBefore;
    }

    private Phase SwitchTo(Phase next)
    {
        var now = Stopwatch.GetTimestamp();
        var previous = current;
        ticks[(int)previous] += now - phaseStarted;
        (current, phaseStarted) = (next, now);
        return previous;
    }

    internal readonly struct Scope(PassTrace trace, Phase outer) : IDisposable
    {
        public void Dispose() => trace.SwitchTo(outer);
    }
}

/// <summary>An explanation of why a pass, or one of its errors, was late.</summary>
/// <param name="Line">
/// The 0-based line of the error that the note is about, or null if it is about the whole pass.
/// </param>
public sealed record PassNote(string Text, int? Line);
