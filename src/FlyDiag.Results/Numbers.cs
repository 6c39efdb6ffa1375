using System.Globalization;

namespace FlyDiag.Results;

public static class Numbers
{
    /// <summary>For a reader: three significant digits, every digit before the point, and no exponent.</summary>
    public static string Rounded(double value)
    {
        var decimals = value == 0 ? 0 : Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 15);
        return value.ToString($"N{decimals}", CultureInfo.InvariantCulture);
    }

    /// <summary>For a file: further digits would only fill it with noise.</summary>
    internal static double Stored(double value) =>
        value == 0 ? 0 : Math.Round(value, Math.Clamp(6 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 15));
}
