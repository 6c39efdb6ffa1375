using System.Text.RegularExpressions;
using FlyDiag.Input;

namespace FlyDiag.Results.Storage;

/// <summary>
/// Validates commit and run ids. They become folder names, so an id must be a single plain name on every operating
/// system.
/// </summary>
internal static partial class FolderName
{
    public static bool IsSafe(string? name) =>
        name is not null && Plain().IsMatch(name) && !WindowsDevice().IsMatch(name);

    public static string Require(string name) =>
        IsSafe(name)
            ? name
            : throw new InputException(
                $"'{name}' cannot be a commit or run id: use up to 100 letters, digits, '.', '_' and '-'"
            );

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9._-]{0,99}(?<!\.)\z")]
    private static partial Regex Plain();

    [GeneratedRegex(@"\A(con|prn|aux|nul|com\d|lpt\d)(\.|\z)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex WindowsDevice();
}
