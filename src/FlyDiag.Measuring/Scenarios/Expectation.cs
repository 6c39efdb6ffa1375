using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>A diagnostic that must be there.</summary>
/// <param name="Code">Null where any code will do.</param>
/// <param name="IsOwn">It must be this sample's, and not left over from the last.</param>
internal readonly record struct ExpectedDiagnostic(int Line, string? Code, bool IsOwn, bool IsError = true);

/// <summary>Tells a change's own diagnostics from all others, and a complete list from an incomplete one.</summary>
/// <param name="Marker">Null when the change leaves no error of its own.</param>
/// <param name="ByName">The subject quotes an undefined name in its message, so nothing else need be trusted.</param>
internal sealed record Expectation(
    string? Marker,
    IReadOnlySet<int> MarkerLines,
    bool ByName,
    IReadOnlyList<ExpectedDiagnostic> Expected
)
{
    /// <summary>Only a diagnostic with this code can be the change's own.</summary>
    public string? Code { get; init; }

    /// <summary>A warning cannot be: the marker's line is sound code but for the change, and may earn hints.</summary>
    public bool OnlyErrors { get; init; }

    /// <summary>Lines whose error the change removes.</summary>
    public IReadOnlySet<int> ClearedLines { get; init; } = new HashSet<int>();

    /// <summary>Changes of one kind end in lists that look alike.</summary>
    public int Kind => (Marker is null ? 0 : 1) + (ClearedLines.Count > 0 ? 2 : 0);

    /// <summary>The errors that should stay on screen throughout.</summary>
    public IEnumerable<ExpectedDiagnostic> Untouched =>
        Expected.Where(expected => expected is { IsOwn: false, IsError: true });

    /// <param name="strict">Warnings are expected too, and each under its code.</param>
    public static Expectation OfPlants(Document document, MarkedText text, bool strict)
    {
        var expected =
            from plant in document.Planted ?? []
            where plant.IsError || strict
            let line = text.LineOf(plant)
            select new ExpectedDiagnostic(
                line,
                strict ? plant.Code : null,
                text.MarkerLines.Contains(line),
                plant.IsError
            );
        return new Expectation(null, text.MarkerLines, ByName: false, [.. expected]) { Code = document.Expect };
    }

    /// <summary>Gives the errors that a settled document has outside the lines that change.</summary>
    public static List<Diagnostic> ErrorsOf(Observation settled, MarkedText text) =>
        [
            .. settled.List!.Where(found =>
                found.IsError && !text.Changes(found.Line) && !Mentions(found, Scenarios.Marker.Prefix)
            ),
        ];

    /// <summary>Expects these errors to stay through every change.</summary>
    public Expectation WithErrors(IEnumerable<Diagnostic> errors) =>
        this with
        {
            Expected =
            [
                .. errors.Select(found => new ExpectedDiagnostic(found.Line, found.Code, IsOwn: false)).Distinct(),
            ],
        };

    /// <summary>The marker's lines are to have no error.</summary>
    public Expectation Cleared() => this with { Marker = null, ClearedLines = MarkerLines };

    public bool NamesMarker(Diagnostic diagnostic) =>
        Marker is not null && Counts(diagnostic) && Mentions(diagnostic, Marker);

    public bool IsOwn(Diagnostic diagnostic) =>
        NamesMarker(diagnostic)
        || (
            !ByName
            && Marker is not null
            && Counts(diagnostic)
            && MarkerLines.Contains(diagnostic.Line)
            && !Mentions(diagnostic, Scenarios.Marker.Prefix)
        );

    /// <summary>Whether the user sees the change in this list, though others may still be missing.</summary>
    public bool IsShownIn(IReadOnlyList<Diagnostic> list) => list.Any(IsOwn) && !list.Any(IsLeftOver);

    /// <summary>What is wrong with the list; null if it is complete.</summary>
    public string? FaultOf(IReadOnlyList<Diagnostic> list)
    {
        if (list.FirstOrDefault(IsLeftOver) is { } stale)
        {
            return $"still reports \"{stale.Message}\" on line {stale.Line + 1}, whose error was removed";
        }

        if (Marker is not null && !list.Any(IsOwn))
        {
            return $"did not report {Code ?? "the undefined name"} on line {MarkerLines.Min() + 1}";
        }

        var byLine = list.ToLookup(diagnostic => diagnostic.Line);
        var missing = Expected
            .Where(expected =>
                !(expected.IsOwn && Marker is null) && !byLine[expected.Line].Any(found => Meets(found, expected))
            )
            .ToList();
        return missing.Count == 0
            ? null
            : $"did not report {missing.Count} of {Expected.Count} expected diagnostics, first "
                + $"{missing[0].Code ?? "the one"} on line {missing[0].Line + 1}";
    }

    public bool Meets(Diagnostic found, ExpectedDiagnostic expected) =>
        (expected.Code is null || expected.Code == found.Code) && (!expected.IsOwn || IsOwn(found));

    private bool IsLeftOver(Diagnostic diagnostic) =>
        ClearedLines.Contains(diagnostic.Line)
        && Counts(diagnostic)
        && (!ByName || Mentions(diagnostic, Scenarios.Marker.Prefix));

    private bool Counts(Diagnostic diagnostic) =>
        Code is not null ? diagnostic.Code == Code : !OnlyErrors || diagnostic.IsError;

    private static bool Mentions(Diagnostic diagnostic, string name) =>
        diagnostic.Message.Contains(name, StringComparison.OrdinalIgnoreCase);
}
