using System.Globalization;

namespace FlyDiag.Counting.Native;

/// <summary>The calls from one function to another, with the instructions that ran in them.</summary>
internal sealed record CallEdge(string Caller, string Callee, long Calls, long Work);

/// <summary>A file of callgrind's, written without compression and with instructions as its only event.</summary>
/// <param name="Functions">Each has its own instructions, and its first line that ran.</param>
internal sealed record CallgrindDump(
    Dictionary<string, (CountedFunction Function, long Work)> Functions,
    List<CallEdge> Edges
)
{
    private const string Unknown = "???";

    /// <summary>Gives null if the file is not yet whole.</summary>
    public static CallgrindDump? Parse(IEnumerable<string> lines)
    {
        var dump = new CallgrindDump([], []);
        var (module, file, inlinedFile, name) = (Unknown, Unknown, Unknown, Unknown);
        var (calledModule, callee, calls) = ((string?)null, Unknown, (long?)null);
        var isWhole = false;
        foreach (var line in lines)
        {
            switch (line.Split('=', 2))
            {
                case ["ob", var value]:
                    module = value;
                    break;
                case ["fl", var value]:
                    file = inlinedFile = value;
                    break;
                case ["fi" or "fe", var value]:
                    inlinedFile = value;
                    break;
                case ["fn", var value]:
                    name = NameOf(value, module);
                    break;
                case ["cob", var value]:
                    calledModule = value;
                    break;
                case ["cfn", var value]:
                    (callee, calledModule) = (NameOf(value, calledModule ?? module), null);
                    break;
                case ["calls", var value]:
                    calls = IsNumber(value.Split(' ')[0], out var count) ? count : 0;
                    break;
                case [_]
                    when line.Split(' ') is [var place, var cost]
                        && IsNumber(place, out var row)
                        && IsNumber(cost, out var work):
                    // The line after a call holds the cost of the function called.
                    if (calls is not null)
                    {
                        dump.Edges.Add(new CallEdge(name, callee, calls.Value, work));
                    }

                    Add(inlinedFile == file && row > 0 ? (int)row : null, calls is null ? work : 0);
                    calls = null;
                    break;
                default:
                    isWhole |= line.StartsWith("totals:", StringComparison.Ordinal);
                    break;
            }
        }

        return isWhole ? dump : null;

        void Add(int? row, long work)
        {
            var unseen = new CountedFunction(name, file == Unknown ? null : file) { Module = module };
            var (function, sum) = dump.Functions.GetValueOrDefault(name, (unseen, 0));
            var isEarlier = function.File == file && (function.Line is null || row < function.Line);
            dump.Functions[name] = (isEarlier ? function with { Line = row } : function, sum + work);
        }
    }

    /// <summary>An address differs from build to build.</summary>
    private static string NameOf(string function, string module) =>
        function.StartsWith("0x", StringComparison.Ordinal) ? $"{Path.GetFileName(module)} (no symbols)" : function;

    private static bool IsNumber(string text, out long number) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number);
}
