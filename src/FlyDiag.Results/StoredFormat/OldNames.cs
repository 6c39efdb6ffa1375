namespace FlyDiag.Results.Model;

/// <summary>Maps the names of metrics to the enums of the oldest format.</summary>
internal static class OldNames
{
    /// <summary>Returns the enum's member for a metric's name, or null if the enum does not have that metric.</summary>
    public static T? Parse<T>(string name)
        where T : struct, Enum => Enum.TryParse<T>(name, ignoreCase: true, out var member) ? member : null;
}
