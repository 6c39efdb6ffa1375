using System.Globalization;

namespace FlyDiag.Results.Exporting;

internal static class Digits
{
    /// <summary>At least three significant digits and no exponent: imported times run from nanoseconds to minutes.</summary>
    public static string Three(double value)
    {
        var decimals = value > 0 ? Math.Clamp(2 - (int)Math.Floor(Math.Log10(value)), 0, 15) : 0;
        return value.ToString($"F{decimals}", CultureInfo.InvariantCulture);
    }
}
