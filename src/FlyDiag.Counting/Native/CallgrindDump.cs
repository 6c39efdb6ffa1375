using System.Globalization;

namespace FlyDiag.Counting.Native;

/// <summary>The calls from one function to another, with the instructions that ran in them.</summary>
internal sealed record CallEdge(string Caller, string Callee, long Calls, long Work);

/// <summary>
/// The contents of one of callgrind's dump files. The file must be written without compression, and with instructions
/// as its only event.
/// </summary>
/// <param name="Functions">
/// The functions by name. Each has the instructions that ran in the function itself, and the lowest of its lines that
/// ran.
/// </param>
internal sealed record CallgrindDump(
    Dictionary<string, (CountedFunction Function, long Work)> Functions,
    List<CallEdge> Edges
)
{
    private const string Unknown = "???";

    /// <summary>Parses a dump, or returns null if callgrind has not finished writing the file.</summary>
    public static CallgrindDump? Parse(IEnumerable<string> lines)
    {
        var dump = new CallgrindDump([], []);
        var (module, file, inlinedFile, name) = (Unknown, Unknown, Unknown, Unknown);
        var (calledModule, callee, calls) = ((string?)null, Unknown, (long?)null);
        var isComplete = false;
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
                    when line.Split(' ') is [var position, var cost]
                        && IsNumber(position, out var lineNumber)
                        && IsNumber(cost, out var work):
                    // The line after a "calls=" line holds the cost of the called function, not of the current one.
                    if (calls is not null)
                    {
                        dump.Edges.Add(new CallEdge(name, callee, calls.Value, work));
                    }

                    int? ownLine = inlinedFile == file && lineNumber > 0 ? (int)lineNumber : null;
                    AddToCurrentFunction(ownLine, calls is null ? work : 0);
                    calls = null;
                    break;
                default:
                    isComplete |= line.StartsWith("totals:", StringComparison.Ordinal);
                    break;
            }
        }

        return isComplete ? dump : null;

        void AddToCurrentFunction(int? lineNumber, long work)
        {
            var newFunction = new CountedFunction(name, file == Unknown ? null : file) { Module = module };
            var (function, sum) = dump.Functions.GetValueOrDefault(name, (newFunction, 0));
            var isEarlierLine = function.File == file && (function.Line is null || lineNumber < function.Line);
            dump.Functions[name] = (isEarlierLine ? function with { Line = lineNumber } : function, sum + work);
        }
    }

    /// <summary>
    /// Returns the name under which a function is counted. Code without symbols is named after its module, because its
    /// address differs from build to build.
    /// </summary>
    private static string NameOf(string function, string module) =>
        function.StartsWith("0x", StringComparison.Ordinal) ? $"{Path.GetFileName(module)} (no symbols)" : function;

    private static bool IsNumber(string text, out long number) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number);
}
