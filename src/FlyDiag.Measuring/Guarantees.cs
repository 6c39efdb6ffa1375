namespace FlyDiag.Measuring;

/// <summary>What is known of a subject beforehand, and so need not be found out or guarded against.</summary>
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

    /// <summary>It is the corpus's own compiler: it reports the planted warnings too, each under its code.</summary>
    public bool ReportsPlantedCodes { get; init; }

    /// <summary>It says when a pass is over, so it is watched neither for idleness nor for a late phase.</summary>
    public bool EndsEveryPass { get; init; }

    /// <summary>Its first list can be believed.</summary>
    public bool LoadsBeforeAnswering { get; init; }

    /// <summary>It analyses the whole of a document that is opened again.</summary>
    public bool ForgetsClosedDocuments { get; init; }

    /// <summary>It works throughout a pass, so its CPU time shows how many cores it uses.</summary>
    public bool NeverPauses { get; init; }
}
