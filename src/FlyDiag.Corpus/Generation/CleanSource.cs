namespace FlyDiag.Corpus.Generation;

/// <summary>
/// Source without mistakes, of an exact length. Each writer is given a number of lines and uses them all.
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

    /// <summary>Room for any function with its blank line, its annotation and a short body.</summary>
    private readonly int functionRoom;

    private int functions;

    public CleanSource(FragmentCorpus language, string shape, int lines, SeededRandom random)
    {
        fragments = language.Fragments;
        deepNesting = shape == CorpusShapes.Deep ? language.DeepNesting : 0;
        functionRoom = fragments[FragmentKind.Function].Max(function => function.Length) + 2 + ShortestBody;
        this.shape = shape;
        this.random = random;
        WriteFile(new NameScope(random, language.SnakeCase), lines);
    }

    public List<string> Lines { get; } = [];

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
                shape == CorpusShapes.OneClass ? lines : random.Between(ShortestType, LongestType) + (2 * DeepBody());
            var end = Lines.Count + Share(wanted, lines - Lines.Count, ShortestType);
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
            if (random.OneIn(2) && end - Lines.Count > member.Length + functionRoom && functions > 1)
            {
                Lines.Add("");
                Write(member, indent, type.Enter());
            }
        }
    }

    private void WriteFunction(string indent, NameScope names, int available)
    {
        var function = Pick(FragmentKind.Function);
        var wanted = function.Length + 2 + random.Between(ShortestBody, LongestBody) + DeepBody();

        // The second function is the first suppressed one, so that the smallest file has both kinds.
        var suppressed = ++functions % FunctionsPerSuppression == 2 && shape == CorpusShapes.Suppressed;
        var end = Lines.Count + Share(wanted, available, functionRoom + (DeepBody() / 2));
        Lines.Add("");
        if (suppressed)
        {
            Write(Pick(FragmentKind.Suppression), indent, names);
        }

        var bodyEnd = end - function.Lines.SkipWhile(line => !Fragment.IsHole(line)).Count() + 1;
        Write(function, indent, names, inner =>
        {
            if (suppressed && fragments.Contains(FragmentKind.Silenced))
            {
                Write(Pick(FragmentKind.Silenced), inner, names.Enter());
            }

            WriteStatements(new Slot(0, inner, names, 0, suppressed), bodyEnd - Lines.Count);
        });
    }

    private void WriteStatements(Slot place, int lines)
    {
        var end = Lines.Count + lines;
        var descending = place.Depth < deepNesting;
        while (Lines.Count < end)
        {
            Slots.Add(place with { Index = Lines.Count });
            var left = end - Lines.Count;
            var block = Pick(FragmentKind.Block);
            var room = left - block.Length;
            var nests = descending ? left < lines : place.Depth < OrdinaryNesting && random.OneIn(3);
            if (nests && room > 0)
            {
                var inside = descending ? room : random.Between(1, Math.Min(room, LongestBody / 3));
                Write(block, place.Indent, place.Names.Enter(), inner =>
                    WriteStatements(place with { Indent = inner, Depth = place.Depth + 1 }, inside)
                );
            }
            else
            {
                Write(Pick(FragmentKind.Statement, descending ? 1 : left), place.Indent, place.Names.Enter());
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
    /// The lines that it takes to reach the full nesting: a statement and an average block for each level.
    /// </summary>
    private int DeepBody() =>
        deepNesting
        + (
            deepNesting
            * fragments[FragmentKind.Block].Sum(block => block.Length)
            / fragments[FragmentKind.Block].Count()
        );

    /// <summary>What is wanted, or everything where the rest would be too little to use.</summary>
    private static int Share(int wanted, int available, int smallestRest) =>
        available - wanted < smallestRest ? available : wanted;
}
