using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>Where a pass's time went at two revisions, by what the subject reports of it.</summary>
internal static class PhaseShift
{
    private const string AnalyzersPhase = "analyzers";
    private const string AllocatedCounter = "allocated_bytes";

    /// <summary>Medians over the launches. A part that one side lacks took no time there.</summary>
    public static List<PassPart> PartsOf(CaseId id, IReadOnlyList<CasePair> launches)
    {
        var told = launches
            .Where(pair => pair.Base.Attribution is not null && pair.Head.Attribution is not null)
            .ToList();
        return
        [
            .. Of(PartKind.Phase, one => one.PhasesMs),
            .. Of(PartKind.Analyzer, one => one.AnalyzersMs),
            .. Of(PartKind.Allocated, one => one.Counters).Where(part => part.Name == AllocatedCounter),
        ];

        IEnumerable<PassPart> Of(PartKind kind, Func<Attribution, IReadOnlyDictionary<string, double>> values)
        {
            var before = told.ConvertAll(pair => values(pair.Base.Attribution!));
            var after = told.ConvertAll(pair => values(pair.Head.Attribution!));
            var parts =
                from name in after.Concat(before).SelectMany(launch => launch.Keys).Distinct()
                select new PassPart(id.Subject, id.Case, kind, name, Median(before, name), Median(after, name));
            return parts;
        }

        static double Median(List<IReadOnlyDictionary<string, double>> side, string name) =>
            Numbers.Stored(Medians.Of(side.Select(launch => launch.GetValueOrDefault(name))));
    }

    /// <summary>
    /// The phase that moved furthest in the verdict's direction and, if that is the analyzers', which of them.
    /// </summary>
    public static string? Describe(List<PassPart> parts, Verdict verdict)
    {
        var direction = verdict == Verdict.Slower ? 1 : -1;
        return Furthest(PartKind.Phase) is not { } phase ? null
            : phase.Name == AnalyzersPhase && Furthest(PartKind.Analyzer) is { } analyzer
                ? $"phase {Spell(phase)}, most in {Spell(analyzer)}"
            : $"phase {Spell(phase)}";

        PassPart? Furthest(PartKind kind) => parts.Where(part => part.Kind == kind && Move(part) > 0).MaxBy(Move);

        double Move(PassPart part) => (part.Head - part.Base) * direction;

        static string Spell(PassPart part) =>
            FormattableString.Invariant($"{part.Name}: {part.Base:0.0} → {part.Head:0.0} ms");
    }
}
