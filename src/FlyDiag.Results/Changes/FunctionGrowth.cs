using System.Text.Json.Serialization;

namespace FlyDiag.Results.Changes;

/// <summary>A <see cref="FunctionChange"/> from profiles, with the property names of the released JSON.</summary>
internal sealed record FunctionGrowth(
    string Function,
    double BaseMs,
    double HeadMs,
    string? File = null,
    int? Line = null
)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Through { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Library { get; init; }

    public static FunctionGrowth Of(FunctionChange change) =>
        new(change.Function, change.Base, change.Head, change.File, change.Line)
        {
            Through = change.Through,
            Library = change.Library,
        };

    public FunctionChange AsChange() =>
        new(Function, BaseMs, HeadMs, File, Line) { Through = Through, Library = Library };
}
