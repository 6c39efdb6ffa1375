namespace FlyDiag.Measuring;

/// <summary>
/// Facts that are known about a subject in advance, so that the harness need not discover them or guard against their
/// opposites.
/// </summary>
internal readonly record struct Guarantees
{
    public static Guarantees BuiltIn { get; } =
        new()
        {
            ReportsPlantedCodes = true,
            EndsEveryPass = true,
            LoadsBeforeAnswering = true,
            ForgetsClosedDocuments = true,
            NeverPauses = true,
        };

    /// <summary>
    /// The subject is the compiler for which the corpus was written. It reports the planted warnings as well as the
    /// errors, each with its expected code.
    /// </summary>
    public bool ReportsPlantedCodes { get; init; }

    /// <summary>
    /// The subject signals the end of every pass, so the harness watches it neither for idleness nor for a late phase
    /// of diagnostics.
    /// </summary>
    public bool EndsEveryPass { get; init; }

    /// <summary>
    /// The subject loads its project before it answers, so its first list of diagnostics is reliable.
    /// </summary>
    public bool LoadsBeforeAnswering { get; init; }

    /// <summary>The subject analyses the whole of a document again when the document is reopened.</summary>
    public bool ForgetsClosedDocuments { get; init; }

    /// <summary>
    /// The subject works without a pause throughout a pass, so its CPU time shows how many cores it uses.
    /// </summary>
    public bool NeverPauses { get; init; }
}
