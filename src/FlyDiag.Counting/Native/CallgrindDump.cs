using System.Globalization;

namespace FlyDiag.Counting.Native;

/// <summary>Reads a file of callgrind's, written without compression and with instructions as its only event.</summary>
internal static class CallgrindDump
{
    private const string Unknown = "???";

    /// <summary>
    /// Each function's own instructions, with its first line that ran. Null if the file is not yet whole.
    /// </summary>
    public static List<(CountedFunction Function, long Work)>? Parse(IEnumerable<string> lines)
    {
        Dictionary<string, (CountedFunction Function, long Work)> byName = [];
        var (library, file, inlinedFile, name) = (Unknown, Unknown, Unknown, Unknown);
        var (isCall, isWhole) = (false, false);
        foreach (var line in lines)
        {
            switch (line.Split('=', 2))
            {
                case ["ob", var value]:
                    library = Path.GetFileName(value);
                    break;
                case ["fl", var value]:
                    file = inlinedFile = value;
                    break;
                case ["fi" or "fe", var value]:
                    inlinedFile = value;
                    break;
                case ["fn", var value]:
                    // An address differs from build to build.
                    name = value.StartsWith("0x", StringComparison.Ordinal) ? $"{library} (no symbols)" : value;
                    break;
                case ["calls", _]:
                    isCall = true;
                    break;
                case [_]
                    when line.Split(' ') is [var place, var cost]
                        && IsNumber(place, out var row)
                        && IsNumber(cost, out var work):
                    // The line after a call holds the cost of the function called.
                    if (!isCall)
                    {
                        Add(inlinedFile == file && row > 0 ? (int)row : null, work);
                    }

                    isCall = false;
                    break;
                default:
                    isWhole |= line.StartsWith("totals:", StringComparison.Ordinal);
                    break;
            }
        }

        return isWhole ? [.. byName.Values] : null;

        void Add(int? row, long work)
        {
            var (function, sum) = byName.GetValueOrDefault(name, (new(name, file == Unknown ? null : file), 0));
            var isEarlier = function.File == file && (function.Line is null || row < function.Line);
            byName[name] = (isEarlier ? function with { Line = row } : function, sum + work);
        }
    }

    private static bool IsNumber(string text, out long number) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number);
}
