namespace FlyDiag.Results.Model;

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

    /// <summary>The subject cannot take part in the scenario. That is no fault.</summary>
    Unsupported,
}
