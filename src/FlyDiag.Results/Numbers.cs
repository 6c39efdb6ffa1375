using System.Globalization;

namespace FlyDiag.Results;

public static class Numbers
{
    /// <summary>
    /// Formats a number for people: with three significant digits, or every digit before the point if those are more,
    /// and without an exponent.
    /// </summary>
    public static string Rounded(double value)
    {
        var decimals = value == 0 ? 0 : Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 15);
        return value.ToString($"N{decimals}", CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Rounds a number to seven significant digits for storing. Further digits would only fill the file with noise.
    /// </summary>
    internal static double Stored(double value) =>
        value == 0 ? 0 : Math.Round(value, Math.Clamp(6 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 15));
}
