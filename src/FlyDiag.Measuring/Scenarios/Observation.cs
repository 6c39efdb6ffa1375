using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>The lists that followed one change, and the times that follow from them.</summary>
internal sealed class Observation(long started, int version, Expectation expectation, Screen screen)
{
    private readonly List<TimelinePoint> timeline = [];
    private TimeSpan? ended;

    public long Started => started;

    /// <summary>Before the clock started, where there were several keys.</summary>
    public long FirstKey => screen.Keys.Append(started).First();

    public int Version => version;

    public Expectation Expectation => expectation;

    public Screen Screen => screen;

    /// <summary>Null until the subject has answered.</summary>
    public IReadOnlyList<Diagnostic>? List { get; private set; }

    public string? Fault { get; private set; } = "reported nothing";

    public TimeSpan? First { get; private set; }

    public TimeSpan LastChange { get; private set; }

    public TimeSpan Total => ended ?? LastChange;

    /// <summary>The subject has said that it is done, and the list has not changed since.</summary>
    public bool HasEnded => ended is not null;

    /// <summary>A hash of the list's lines, codes and severities, which no marker changes.</summary>
    public int Outline { get; private set; }

    /// <summary>Each list that stood, seemingly complete, and then changed after all.</summary>
    public List<(int Outline, TimeSpan Length)> Pauses { get; } = [];

    /// <summary>When the subject last worked or published after a pause, without changing the list.</summary>
    public TimeSpan? LateWork { get; set; }

    public IReadOnlyList<TimelinePoint> Timeline => timeline;

    public Attribution? Attribution { get; private set; }

    public bool WasVersioned { get; private set; }

    public bool WasPulled { get; set; }

    /// <summary>What a source said that gave no list.</summary>
    public string? Refusal { get; set; }

    public TimeSpan CpuTime { get; set; }

    /// <summary>When each request had its good reply, by the request's name.</summary>
    public IReadOnlyDictionary<string, TimeSpan> Replies { get; set; } = new Dictionary<string, TimeSpan>();

    /// <summary>Afterwards; only a long session reads it.</summary>
    public long? ResidentBytes { get; set; }

    /// <summary>The subject came to rest afterwards.</summary>
    public bool Rested { get; set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    public TimeSpan TimeOf(long timestamp) => Stopwatch.GetElapsedTime(started, timestamp);

    /// <summary>True if the list is another than before.</summary>
    public bool Show(long arrived, IReadOnlyList<Diagnostic> list)
    {
        if (arrived < started || (List is not null && List.Count == list.Count && List.ToHashSet().SetEquals(list)))
        {
            return false;
        }

        var at = TimeOf(arrived);
        if (Fault is null)
        {
            Pauses.Add((Outline, at - LastChange));
        }

        (List, LastChange, Fault) = (list, at, expectation.FaultOf(list));
        (ended, LateWork) = (null, null);
        Outline = list.Aggregate(0, (sum, found) =>
            unchecked(sum + HashCode.Combine(found.Line, found.Code, found.IsError))
        );
        First ??= expectation.IsShownIn(list) ? at : null;
        if (First is not null)
        {
            timeline.Add(new TimelinePoint(Math.Round(at.TotalMilliseconds, 3), list.Count));
        }

        return true;
    }

    /// <summary>One for an older version is not, unless it names the marker and so proves its version wrong.</summary>
    public bool IsCurrent(Published publication)
    {
        WasVersioned |= publication.Version is not null;
        return !(publication.Version < version) || publication.Diagnostics.Any(expectation.NamesMarker);
    }

    public void End(long arrived, Attribution? attribution = null) =>
        (ended, Attribution) = (TimeOf(arrived), attribution);
}
