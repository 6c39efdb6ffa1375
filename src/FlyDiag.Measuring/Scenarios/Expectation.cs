using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>A diagnostic that must be there.</summary>
/// <param name="Code">Null where any code will do.</param>
/// <param name="IsOwn">It must be this sample's, and not left over from the last.</param>
internal readonly record struct ExpectedDiagnostic(int Line, string? Code, bool IsOwn);

/// <summary>Tells a change's own diagnostics from all others, and a complete list from an incomplete one.</summary>
/// <param name="Marker">Null when the change blanked the marker lines.</param>
/// <param name="ByName">The subject quotes an undefined name in its message, so nothing else need be trusted.</param>
internal sealed record Expectation(
    string? Marker,
    IReadOnlySet<int> MarkerLines,
    bool ByName,
    IReadOnlyList<ExpectedDiagnostic> Expected
)
{
    /// <param name="strict">Warnings are expected too, and each under its code.</param>
    public static Expectation OfPlants(Document document, MarkedText text, bool strict)
    {
        var expected =
            from plant in document.Planted ?? []
            where plant.IsError || strict
            let line = text.LineOf(plant)
            select new ExpectedDiagnostic(line, strict ? plant.Code : null, text.MarkerLines.Contains(line));
        return new Expectation(null, text.MarkerLines, ByName: false, [.. expected]);
    }

    /// <summary>Expects the errors that a settled document has beside the marker's.</summary>
    public Expectation WithErrorsOf(Observation settled)
    {
        var errors = settled.List!.Where(found => found.IsError && !settled.Expectation.IsOwn(found));
        return this with
        {
            Expected =
            [
                .. errors.Select(found => new ExpectedDiagnostic(found.Line, found.Code, IsOwn: false)).Distinct(),
            ],
        };
    }

    public bool NamesMarker(Diagnostic diagnostic) => Marker is not null && Mentions(diagnostic, Marker);

    public bool IsOwn(Diagnostic diagnostic) =>
        NamesMarker(diagnostic)
        || (
            !ByName
            && Marker is not null
            && MarkerLines.Contains(diagnostic.Line)
            && !Mentions(diagnostic, Scenarios.Marker.Prefix)
        );

    /// <summary>What is wrong with the list; null if it is complete.</summary>
    public string? FaultOf(IReadOnlyList<Diagnostic> list)
    {
        if (Marker is null && list.FirstOrDefault(diagnostic => MarkerLines.Contains(diagnostic.Line)) is { } stale)
        {
            return $"still reports \"{stale.Message}\" on line {stale.Line + 1}, which is now blank";
        }

        if (Marker is not null && !list.Any(IsOwn))
        {
            return $"did not report the undefined name on line {MarkerLines.Min() + 1} (its last list had "
                + $"{list.Count} diagnostics)";
        }

        var byLine = list.ToLookup(diagnostic => diagnostic.Line);
        var missing = Expected
            .Where(expected => !(expected.IsOwn && Marker is null))
            .Where(expected =>
                !byLine[expected.Line]
                    .Any(found =>
                        (expected.Code is null || expected.Code == found.Code) && (!expected.IsOwn || IsOwn(found))
                    )
            )
            .ToList();
        return missing.Count == 0
            ? null
            : $"did not report {missing.Count} of {Expected.Count} expected diagnostics, "
                + $"first {missing[0].Code ?? "the one"} on line {missing[0].Line + 1}";
    }

    private static bool Mentions(Diagnostic diagnostic, string name) =>
        diagnostic.Message.Contains(name, StringComparison.OrdinalIgnoreCase);
}
