using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// The lists of diagnostics that followed one change, and the times derived from them. The times of events are measured
/// from the moment at which the change was sent.
/// </summary>
internal sealed class Observation(long started, int version, Expectation expectation, Screen screen)
{
    private readonly List<TimelinePoint> timeline = [];
    private TimeSpan? ended;

    public long Started => started;

    /// <summary>
    /// The timestamp of the first key. If several keys were typed, it is earlier than the clock's start.
    /// </summary>
    public long FirstKey => screen.Keys.Append(started).First();

    public int Version => version;

    public Expectation Expectation => expectation;

    public Screen Screen => screen;

    /// <summary>The latest list of diagnostics, or null until the subject has answered.</summary>
    public IReadOnlyList<Diagnostic>? List { get; private set; }

    /// <summary>What is wrong with the latest list, or null if it is complete.</summary>
    public string? Fault { get; private set; } = "reported nothing";

    /// <summary>The time of the first list that showed the change, or null until there is one.</summary>
    public TimeSpan? First { get; private set; }

    /// <summary>The time at which the list last changed.</summary>
    public TimeSpan LastChange { get; private set; }

    public TimeSpan Total => ended ?? LastChange;

    /// <summary>Whether the subject has signalled the end of the pass, and the list has not changed since.</summary>
    public bool HasEnded => ended is not null;

    /// <summary>
    /// A hash of the list's lines, codes and severities. It leaves out the messages, so it is the same for every
    /// marker.
    /// </summary>
    public int ListHash { get; private set; }

    /// <summary>
    /// The lists that seemed complete and then changed anyway, each with its hash and how long it lasted.
    /// </summary>
    public List<(int Outline, TimeSpan Length)> Pauses { get; } = [];

    /// <summary>
    /// The last time at which the subject, after a pause, worked or sent something without changing the list.
    /// </summary>
    public TimeSpan? LateWork { get; set; }

    public IReadOnlyList<TimelinePoint> Timeline => timeline;

    public Attribution? Attribution { get; private set; }

    /// <summary>Whether the subject pushed diagnostics with a document version.</summary>
    public bool WasVersioned { get; private set; }

    public bool WasPulled { get; set; }

    /// <summary>The error with which a source answered a pull, or null if none did.</summary>
    public string? Refusal { get; set; }

    public TimeSpan CpuTime { get; set; }

    /// <summary>The time of the valid reply to each request, by the request's name.</summary>
    public IReadOnlyDictionary<string, TimeSpan> Replies { get; set; } = new Dictionary<string, TimeSpan>();

    /// <summary>The scenario's own readings after the sample, by their column in samples.csv.</summary>
    public IReadOnlyDictionary<string, double> Readings { get; set; } = new Dictionary<string, double>();

    /// <summary>Whether the subject came to rest after the sample.</summary>
    public bool Rested { get; set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    public TimeSpan TimeOf(long timestamp) => Stopwatch.GetElapsedTime(started, timestamp);

    /// <summary>
    /// Records a list that has arrived. Returns false, and ignores the list, if it equals the previous one or arrived
    /// before the change.
    /// </summary>
    public bool Show(long arrived, IReadOnlyList<Diagnostic> list)
    {
        if (arrived < started || (List is not null && List.Count == list.Count && List.ToHashSet().SetEquals(list)))
        {
            return false;
        }

        var at = TimeOf(arrived);
        if (Fault is null)
        {
            Pauses.Add((ListHash, at - LastChange));
        }

        (List, LastChange, Fault) = (list, at, expectation.FaultOf(list));
        (ended, LateWork) = (null, null);
        ListHash = list.Aggregate(0, (sum, found) =>
            unchecked(sum + HashCode.Combine(found.Line, found.Code, found.IsError))
        );
        First ??= expectation.IsShownIn(list) ? at : null;
        if (First is not null)
        {
            timeline.Add(new TimelinePoint(Math.Round(at.TotalMilliseconds, 3), list.Count));
        }

        return true;
    }

    /// <summary>
    /// Returns whether pushed diagnostics are for the current text. Those with an older version are not, unless they
    /// name the marker, which proves their version wrong.
    /// </summary>
    public bool IsCurrent(Published publication)
    {
        WasVersioned |= publication.Version is not null;
        return !(publication.Version < version) || publication.Diagnostics.Any(expectation.NamesMarker);
    }

    public void End(long arrived, Attribution? attribution = null) =>
        (ended, Attribution) = (TimeOf(arrived), attribution);
}
