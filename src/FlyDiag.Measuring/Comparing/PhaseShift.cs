using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// Compares the parts of a pass at two revisions, from the phases and analyzers that the subject reports.
/// </summary>
internal static class PhaseShift
{
    private const string AnalyzersPhase = "analyzers";
    private const string AllocatedCounter = "allocated_bytes";

    /// <summary>
    /// Returns each part's median over the launches, for both sides. A part that one side lacks counts as zero there.
    /// </summary>
    public static List<PassPart> PartsOf(CaseId id, IReadOnlyList<CasePair> launches)
    {
        var attributed = launches
            .Where(pair => pair.Base.Attribution is not null && pair.Head.Attribution is not null)
            .ToList();
        return
        [
            .. PartsOfKind(PartKind.Phase, attribution => attribution.PhasesMs),
            .. PartsOfKind(PartKind.Analyzer, attribution => attribution.AnalyzersMs),
            .. PartsOfKind(PartKind.Allocated, attribution => attribution.Counters)
                .Where(part => part.Name == AllocatedCounter),
        ];

        IEnumerable<PassPart> PartsOfKind(PartKind kind, Func<Attribution, IReadOnlyDictionary<string, double>> values)
        {
            var before = attributed.ConvertAll(pair => values(pair.Base.Attribution!));
            var after = attributed.ConvertAll(pair => values(pair.Head.Attribution!));
            var names = after.Concat(before).SelectMany(launch => launch.Keys).Distinct();
            return names.Select(name => new PassPart(
                id.Subject,
                id.Case,
                kind,
                name,
                Median(before, name),
                Median(after, name)
            ));
        }

        static double Median(List<IReadOnlyDictionary<string, double>> side, string name) =>
            Numbers.Stored(Medians.Of(side.Select(launch => launch.GetValueOrDefault(name))));
    }

    /// <summary>
    /// Describes the phase that moved furthest in the verdict's direction, or returns null if none did. If that is the
    /// analyzers' phase, it also names the analyzer that moved furthest.
    /// </summary>
    public static string? Describe(List<PassPart> parts, Verdict verdict)
    {
        var direction = verdict == Verdict.Slower ? 1 : -1;
        if (Furthest(PartKind.Phase) is not { } phase)
        {
            return null;
        }

        if (phase.Name == AnalyzersPhase && Furthest(PartKind.Analyzer) is { } analyzer)
        {
            return $"phase {Format(phase)}, most in {Format(analyzer)}";
        }

        return $"phase {Format(phase)}";

        PassPart? Furthest(PartKind kind) => parts.Where(part => part.Kind == kind && Move(part) > 0).MaxBy(Move);

        double Move(PassPart part) => (part.Head - part.Base) * direction;

        static string Format(PassPart part) =>
            FormattableString.Invariant($"{part.Name}: {part.Base:0.0} → {part.Head:0.0} ms");
    }
}
