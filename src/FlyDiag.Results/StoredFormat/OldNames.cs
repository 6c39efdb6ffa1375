namespace FlyDiag.Results.Model;

internal static class OldNames
{
    /// <summary>The member of an old enum that a metric's name stands for; null for a later metric.</summary>
    public static T? Parse<T>(string name)
        where T : struct, Enum => Enum.TryParse<T>(name, ignoreCase: true, out var member) ? member : null;
}
