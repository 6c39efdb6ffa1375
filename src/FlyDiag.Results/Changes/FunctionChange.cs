using System.Text.Json.Serialization;

namespace FlyDiag.Results.Changes;

/// <summary>A function behind a change, with its work in one pass in the unit of the metric that changed.</summary>
/// <param name="Base">The function's work in the base, including all that it calls.</param>
/// <param name="Head">The work in the base plus the part of the change that is attributed to the function.</param>
/// <param name="File">The source file. Both it and the line are null if the symbols do not have them.</param>
internal sealed record FunctionChange(string Function, double Base, double Head, string? File = null, int? Line = null)
{
    /// <summary>The largest number of functions that are shown with a verdict.</summary>
    public const int MostListed = 5;

    /// <summary>The callee in which most of the change was spent, or null.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Through { get; init; }

    /// <summary>
    /// Whether the function is outside the user's own code, and none of the user's functions was seen to call it.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Library { get; init; }
}
