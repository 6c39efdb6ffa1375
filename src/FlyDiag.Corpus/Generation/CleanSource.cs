namespace FlyDiag.Corpus.Generation;

/// <summary>
/// Generates source code that has no mistakes and an exact number of lines. Each method that is given a number of lines
/// fills all of them. The order of the calls to the random generator decides the output.
/// </summary>
internal sealed class CleanSource
{
    private const int ShortestType = 70;
    private const int LongestType = 260;
    private const int ShortestBody = 4;
    private const int LongestBody = 18;
    private const int OrdinaryNesting = 3;
    private const int FunctionsPerSuppression = 3;

    private readonly ILookup<FragmentKind, Fragment> fragments;
    private readonly string shape;
    private readonly int deepNesting;
    private readonly SeededRandom random;

    /// <summary>
    /// The number of lines that is enough for any function, with its blank line, its annotation and a short body.
    /// </summary>
    private readonly int linesForAnyFunction;

    private int functionCount;

    public CleanSource(FragmentCorpus language, string shape, int lines, SeededRandom random)
    {
        fragments = language.Fragments;
        deepNesting = shape == CorpusShapes.Deep ? language.DeepNesting : 0;
        linesForAnyFunction = fragments[FragmentKind.Function].Max(function => function.Length) + 2 + ShortestBody;
        this.shape = shape;
        this.random = random;
        WriteFile(new NameScope(random, language.UsesSnakeCase), lines);
    }

    public List<string> Lines { get; } = [];

    /// <summary>The places where a statement can be inserted, in the order of the text.</summary>
    public List<Slot> Slots { get; } = [];

    private void WriteFile(NameScope file, int lines)
    {
        var headers = fragments[FragmentKind.Header];
        Write(
            headers.FirstOrDefault(header => header.Tag == shape) ?? headers.Single(header => header.Tag == ""),
            "",
            file
        );
        while (Lines.Count < lines)
        {
            Lines.Add("");
            var wanted =
                shape == CorpusShapes.OneClass
                    ? lines
                    : random.Between(ShortestType, LongestType) + (2 * LinesForDeepNesting());
            var end = Lines.Count + Allot(wanted, lines - Lines.Count, ShortestType);
            var type = Pick(FragmentKind.Type);
            var inside = end - Lines.Count - type.Length;
            var names = file.Enter();
            Write(type, "", names, indent => WriteMembers(indent, names, inside));
        }
    }

    private void WriteMembers(string indent, NameScope type, int lines)
    {
        var end = Lines.Count + lines;
        while (Lines.Count < end)
        {
            WriteFunction(indent, type.Enter(), end - Lines.Count);
            var member = Pick(FragmentKind.Member);
            if (random.OneIn(2) && end - Lines.Count > member.Length + linesForAnyFunction && functionCount > 1)
            {
                Lines.Add("");
                Write(member, indent, type.Enter());
            }
        }
    }

    private void WriteFunction(string indent, NameScope names, int available)
    {
        var function = Pick(FragmentKind.Function);
        var wanted = function.Length + 2 + random.Between(ShortestBody, LongestBody) + LinesForDeepNesting();

        // The second function is the first suppressed one, so that the smallest file has both kinds.
        var isSuppressed = ++functionCount % FunctionsPerSuppression == 2 && shape == CorpusShapes.Suppressed;
        var end = Lines.Count + Allot(wanted, available, linesForAnyFunction + (LinesForDeepNesting() / 2));
        Lines.Add("");
        if (isSuppressed)
        {
            Write(Pick(FragmentKind.Suppression), indent, names);
        }

        var bodyEnd = end - function.Lines.SkipWhile(line => !Fragment.IsHole(line)).Count() + 1;
        Write(function, indent, names, innerIndent =>
        {
            if (isSuppressed && fragments.Contains(FragmentKind.Silenced))
            {
                Write(Pick(FragmentKind.Silenced), innerIndent, names.Enter());
            }

            WriteStatements(new Slot(0, innerIndent, names, 0, isSuppressed), bodyEnd - Lines.Count);
        });
    }

    /// <summary>
    /// Fills lines with statements and blocks. Until the <c>deep</c> shape has reached its full nesting, each level is
    /// a one-line statement followed by a block that takes all the remaining lines.
    /// </summary>
    private void WriteStatements(Slot place, int lines)
    {
        var end = Lines.Count + lines;
        var mustGoDeeper = place.Depth < deepNesting;
        while (Lines.Count < end)
        {
            Slots.Add(place with { Index = Lines.Count });
            var linesLeft = end - Lines.Count;
            var block = Pick(FragmentKind.Block);
            var room = linesLeft - block.Length;
            var wantsBlock = mustGoDeeper ? linesLeft < lines : place.Depth < OrdinaryNesting && random.OneIn(3);
            if (wantsBlock && room > 0)
            {
                var inside = mustGoDeeper ? room : random.Between(1, Math.Min(room, LongestBody / 3));
                Write(block, place.Indent, place.Names.Enter(), innerIndent =>
                    WriteStatements(place with { Indent = innerIndent, Depth = place.Depth + 1 }, inside)
                );
            }
            else
            {
                Write(Pick(FragmentKind.Statement, mustGoDeeper ? 1 : linesLeft), place.Indent, place.Names.Enter());
            }
        }
    }

    private void Write(Fragment fragment, string indent, NameScope names, Action<string>? writeInside = null)
    {
        foreach (var line in fragment.Lines)
        {
            if (Fragment.IsHole(line))
            {
                writeInside!(indent + line[..^Fragment.Hole.Length]);
            }
            else
            {
                Lines.Add(line.Length == 0 ? "" : indent + names.Fill(line));
            }
        }
    }

    private Fragment Pick(FragmentKind kind, int longest = int.MaxValue) =>
        random.Pick(fragments[kind].Where(fragment => fragment.Length <= longest).ToList());

    /// <summary>
    /// Returns the number of lines that the full nesting takes: one statement and one average block for each level. The
    /// result is 0 for every shape but <c>deep</c>.
    /// </summary>
    private int LinesForDeepNesting()
    {
        var blocks = fragments[FragmentKind.Block];
        var blockLines = deepNesting * blocks.Sum(block => block.Length) / blocks.Count();
        return deepNesting + blockLines;
    }

    /// <summary>
    /// Returns the number of lines wanted, or all that are available if the remainder would be too small to use.
    /// </summary>
    private static int Allot(int wanted, int available, int smallestRest) =>
        available - wanted < smallestRest ? available : wanted;
}
