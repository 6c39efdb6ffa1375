using System.Text.Json.Serialization;

namespace FlyDiag.Results.Changes;

/// <summary>A function behind a change, with its work in one pass in the unit of the metric that changed.</summary>
/// <param name="Base">Its work includes all that it calls.</param>
/// <param name="Head">This differs from the base by the part of the change that is charged to the function.</param>
/// <param name="File">Null where the symbols do not tell, as is the line.</param>
internal sealed record FunctionChange(string Function, double Base, double Head, string? File = null, int? Line = null)
{
    /// <summary>This many functions are shown with a verdict.</summary>
    public const int MostListed = 5;

    /// <summary>Most of the change was spent in this callee.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Through { get; init; }

    /// <summary>The function is not own code, and no own function was seen to call it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Library { get; init; }
}
