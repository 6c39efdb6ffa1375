namespace FlyDiag.Results.Model;

/// <summary>Says whether a case could be measured, and if not, why.</summary>
public enum CaseStatus
{
    Ok,

    /// <summary>The subject answered, but without the expected errors.</summary>
    Wrong,

    Timeout,

    /// <summary>The subject did not start, exited, or broke the protocol.</summary>
    Crashed,

    /// <summary>The revision did not build.</summary>
    Unbuilt,

    /// <summary>
    /// The subject cannot take part in the scenario, which is not a failure, or the case cannot be counted and counts
    /// alone were requested.
    /// </summary>
    Unsupported,
}
