using System.Diagnostics;
using Microsoft.CodeAnalysis;

namespace FlyDiag.Highlighting;

/// <summary>
/// Where one pass's time and memory went. The clock is read when the phase changes, never per element.
/// </summary>
public sealed class PassTrace
{
    /// <summary>The errors on screen come first, and a long list would cost time.</summary>
    private const int MostNotes = 20;

    private readonly List<PassNote> notes = [];
    private readonly long[] ticks = new long[(int)Phase.Publishing + 1];
    private readonly long allocatedBefore = GC.GetTotalAllocatedBytes();
    private readonly int collectionsBefore = GC.CollectionCount(0);
    private readonly TimeSpan pauseBefore = GC.GetTotalPauseDuration();
    private Phase current = Phase.Parse;
    private long since = Stopwatch.GetTimestamp();

    public long Climbs { get; internal set; }

    public long ParentHops { get; internal set; }

    public long CacheLookups { get; internal set; }

    public long AllocatedBytes { get; private set; }

    public int Collections { get; private set; }

    public TimeSpan CollectionPause { get; private set; }

    /// <summary>By the analyzer's full type name.</summary>
    public Dictionary<string, TimeSpan> Analyzers { get; } = [];

    /// <summary>Whether only one member was bound; null for a pipeline that always does the whole file.</summary>
    public bool? WasOneMember { get; internal set; }

    /// <summary>Why the pass, or an error in it, came later than it might have.</summary>
    public IReadOnlyList<PassNote> Notes => notes;

    public TimeSpan this[Phase phase] => Stopwatch.GetElapsedTime(0, ticks[(int)phase]);

    /// <summary>Stops the current phase's clock until the scope ends.</summary>
    internal Scope Enter(Phase phase) => new(this, SwitchTo(phase));

    internal T Time<T>(Phase phase, Func<T> work)
    {
        using var scope = Enter(phase);
        return work();
    }

    /// <param name="cause">Null where there is nothing to explain, as in a file just opened.</param>
    internal void NoteWholeFile(string? cause) =>
        notes.AddRange(cause is null ? [] : [new PassNote($"the whole file was analysed: {cause}", Line: null)]);

    /// <param name="text">It is followed by the file and line of <paramref name="cause"/>.</param>
    internal void Note(string text, SyntaxNode cause, Diagnostic? about = null)
    {
        if (notes.Count < MostNotes)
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
        ticks[(int)previous] += now - since;
        (current, since) = (next, now);
        return previous;
    }

    internal readonly struct Scope(PassTrace trace, Phase outer) : IDisposable
    {
        public void Dispose() => trace.SwitchTo(outer);
    }
}

/// <param name="Line">Of the error that it is about, from 0; null if it is about the whole pass.</param>
public sealed record PassNote(string Text, int? Line);
