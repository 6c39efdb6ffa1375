using System.Text.RegularExpressions;

namespace FlyDiag.Reporting.Words;

/// <summary>
/// Sorts the numbers within strings by value, so that "depth 8" comes before "depth 64". The framework's numeric
/// ordering needs culture data, which the tool runs without.
/// </summary>
internal sealed partial class NaturalOrder : IComparer<string>
{
    public static NaturalOrder Instance { get; } = new();

    public int Compare(string? x, string? y)
    {
        if (x == y)
        {
            return 0;
        }

        var order = string.CompareOrdinal(Padded(x), Padded(y));
        return order != 0 ? order : string.CompareOrdinal(x, y);
    }

    private static string Padded(string? text) => Digits().Replace(text ?? "", number => number.Value.PadLeft(12, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
