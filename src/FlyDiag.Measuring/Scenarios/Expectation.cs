using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>A diagnostic that a complete list must contain.</summary>
/// <param name="Code">The diagnostic's code, or null if any code will do.</param>
/// <param name="IsOwn">
/// Whether the diagnostic must be about this sample's marker, and not left over from the previous sample.
/// </param>
internal readonly record struct ExpectedDiagnostic(int Line, string? Code, bool IsOwn, bool IsError = true);

/// <summary>
/// The diagnostics that must follow a change. It distinguishes the change's own diagnostics, which are about its
/// marker, from all others, and a complete list from an incomplete one.
/// </summary>
/// <param name="Marker">The change's marker, or null if the change causes no error of its own.</param>
/// <param name="ByName">
/// Whether the subject quotes an undefined name in its message. If it does, only the name identifies the change's own
/// diagnostic; otherwise the line does too.
/// </param>
internal sealed record Expectation(
    string? Marker,
    IReadOnlySet<int> MarkerLines,
    bool ByName,
    IReadOnlyList<ExpectedDiagnostic> Expected
)
{
    /// <summary>The code that the change's own diagnostic must have, or null if any code will do.</summary>
    public string? Code { get; init; }

    /// <summary>
    /// Whether the change's own diagnostic must be an error. This is set where the marker's line is correct code before
    /// the change, and so may have warnings or hints anyway.
    /// </summary>
    public bool OnlyErrors { get; init; }

    /// <summary>The lines whose error the change removes.</summary>
    public IReadOnlySet<int> ClearedLines { get; init; } = new HashSet<int>();

    /// <summary>
    /// A number for the kind of change: whether it adds an error, removes one, or does both. Changes of the same kind
    /// end in lists that look alike.
    /// </summary>
    public int Kind => (Marker is null ? 0 : 1) + (ClearedLines.Count > 0 ? 2 : 0);

    /// <summary>The errors that should stay on screen throughout.</summary>
    public IEnumerable<ExpectedDiagnostic> Untouched =>
        Expected.Where(expected => expected is { IsOwn: false, IsError: true });

    /// <summary>Returns the expectation that a document's planted mistakes are reported.</summary>
    /// <param name="strict">
    /// Whether planted warnings are expected too, and each diagnostic must have its planted code.
    /// </param>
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

    /// <summary>Returns the errors that a settled document has outside the lines that change.</summary>
    public static List<Diagnostic> ErrorsOf(Observation settled, MarkedText text) =>
        [
            .. settled.List!.Where(found =>
                found.IsError && !text.Changes(found.Line) && !Mentions(found, Scenarios.Marker.Prefix)
            ),
        ];

    /// <summary>Returns a copy that expects these errors to remain through every change.</summary>
    public Expectation WithErrors(IEnumerable<Diagnostic> errors) =>
        this with
        {
            Expected =
            [
                .. errors.Select(found => new ExpectedDiagnostic(found.Line, found.Code, IsOwn: false)).Distinct(),
            ],
        };

    /// <summary>Returns a copy that expects no error on the marker's lines.</summary>
    public Expectation Cleared() => this with { Marker = null, ClearedLines = MarkerLines };

    public bool NamesMarker(Diagnostic diagnostic) =>
        Marker is not null && IsRelevant(diagnostic) && Mentions(diagnostic, Marker);

    /// <summary>Returns whether a diagnostic is the one that this change causes.</summary>
    public bool IsOwn(Diagnostic diagnostic)
    {
        if (NamesMarker(diagnostic))
        {
            return true;
        }

        // If the subject quotes no names, a diagnostic on the marker's lines is enough, unless it names another marker.
        return !ByName
            && Marker is not null
            && IsRelevant(diagnostic)
            && MarkerLines.Contains(diagnostic.Line)
            && !Mentions(diagnostic, Scenarios.Marker.Prefix);
    }

    /// <summary>
    /// Returns whether the user would see the change in this list, though other diagnostics may still be missing.
    /// </summary>
    public bool IsShownIn(IReadOnlyList<Diagnostic> list) => list.Any(IsOwn) && !list.Any(IsLeftOver);

    /// <summary>Returns what is wrong with the list, or null if it is complete.</summary>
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

    /// <summary>Returns whether a diagnostic is one that the change should have removed.</summary>
    private bool IsLeftOver(Diagnostic diagnostic) =>
        ClearedLines.Contains(diagnostic.Line)
        && IsRelevant(diagnostic)
        && (!ByName || Mentions(diagnostic, Scenarios.Marker.Prefix));

    private bool IsRelevant(Diagnostic diagnostic) =>
        Code is not null ? diagnostic.Code == Code : !OnlyErrors || diagnostic.IsError;

    private static bool Mentions(Diagnostic diagnostic, string name) =>
        diagnostic.Message.Contains(name, StringComparison.OrdinalIgnoreCase);
}
