namespace FlyDiag.Corpus.Generation;

/// <summary>Decides where a shape's mistakes and its edit site go, and puts them into clean source.</summary>
internal static class Planting
{
    /// <summary>The edit is less than this many lines from the middle of the file.</summary>
    private const int MaxEditDistance = 100;

    private const int LinesPerMistake = 200;
    private const int LinesPerWarning = 10;

    /// <summary>
    /// The line near which the first mistake goes. It is well inside the 60 lines that are visible when a file opens.
    /// </summary>
    private const int FirstMistakeLine = 35;

    public static CorpusFile Generate(FragmentCorpus language, string shape, int lines, SeededRandom random)
    {
        var plan = Plan(language.Fragments, shape, lines, random);
        var source = new CleanSource(language, shape, lines - plan.Count, random);
        var firstSlot = Nearest([.. source.Slots.Where(slot => !slot.IsSuppressed)], plan[0].Line);
        var laterSlots = source.Slots.FindAll(slot => slot.Index >= firstSlot.Index);
        List<(Slot Slot, Fragment Fragment)> placed = [(firstSlot, plan[0].Fragment)];
        foreach (var mistake in plan.Skip(1))
        {
            // The plan counts lines of the finished file, which is longer than the clean source.
            var cleanLine = mistake.Line * source.Lines.Count / lines;
            placed.Add((Nearest(laterSlots, cleanLine), mistake.Fragment));
        }

        var mistakesByLine = placed.ToLookup(mistake => mistake.Slot.Index);
        var editSlot = EditSlot(source, shape);

        var text = new List<string>(lines);
        var planted = new List<PlantedDiagnostic>();
        var editLine = 0;
        foreach (var (index, line) in source.Lines.Index())
        {
            foreach (var (slot, fragment) in mistakesByLine[index])
            {
                var names = slot.Names.Enter();
                text.Add(slot.Indent + names.Fill(fragment.Lines.Single()));
                planted.Add(
                    new PlantedDiagnostic(
                        text.Count,
                        fragment.Kind != FragmentKind.Warning,
                        fragment.Tag,
                        UndefinedName(fragment, names)
                    )
                );
            }

            text.Add(line);
            if (index == editSlot.Index)
            {
                editLine = text.Count;
            }
        }

        var edit = new EditSite(editLine, editSlot.Render(language.Fragments[FragmentKind.Edit].Single()));
        return new CorpusFile(language.Id, shape, lines, string.Join('\n', text) + '\n', planted, edit);
    }

    /// <summary>
    /// Returns the mistakes to plant, each with the line that it should be near. The first one is the earliest in the
    /// file.
    /// </summary>
    private static List<(long Line, Fragment Fragment)> Plan(
        ILookup<FragmentKind, Fragment> fragments,
        string shape,
        int lines,
        SeededRandom random
    )
    {
        List<Fragment> undefined = [.. fragments[FragmentKind.Undefined]];
        List<Fragment> warnings = [.. fragments[FragmentKind.Warning]];
        if (shape == CorpusShapes.LateError)
        {
            return [(lines, random.Pick(undefined))];
        }

        List<(long, Fragment)> plan = [(FirstMistakeLine, random.Pick(undefined))];
        Scatter(LinesPerMistake, [.. undefined, .. fragments[FragmentKind.Error], .. warnings]);
        if (shape == CorpusShapes.ManyWarnings)
        {
            Scatter(LinesPerWarning, warnings);
        }

        return plan;

        void Scatter(int spacing, List<Fragment> choices)
        {
            for (var line = FirstMistakeLine + spacing; line < lines; line += spacing)
            {
                plan.Add((line + random.Between(-spacing / 4, spacing / 4), random.Pick(choices)));
            }
        }
    }

    /// <summary>Returns the slot nearest to the middle of the file, among those that suit the shape.</summary>
    private static Slot EditSlot(CleanSource source, string shape)
    {
        var middle = source.Lines.Count / 2;
        var nearMiddle = source.Slots.FindAll(slot => Math.Abs(slot.Index - middle) < MaxEditDistance);
        var deepest = nearMiddle.Max(slot => slot.Depth);
        var suitable = nearMiddle.FindAll(slot =>
            shape switch
            {
                CorpusShapes.Suppressed => slot.IsSuppressed,
                CorpusShapes.Deep => slot.Depth >= deepest * 3 / 4,
                _ => true,
            }
        );
        return Nearest(suitable, middle);
    }

    /// <summary>Returns the slot nearest to a line, or the later one in a tie. The slots must be in order.</summary>
    private static Slot Nearest(List<Slot> slots, long line)
    {
        var found = slots.BinarySearch(
            slots[0] with
            {
                Index = (int)line,
            },
            Comparer<Slot>.Create((left, right) => left.Index - right.Index)
        );
        var after = Math.Min(found < 0 ? ~found : found, slots.Count - 1);
        var isPreviousNearer = after > 0 && line - slots[after - 1].Index < slots[after].Index - line;
        return isPreviousNearer ? slots[after - 1] : slots[after];
    }

    /// <summary>Returns the undefined name that a mistake uses, or null if it is another kind of mistake.</summary>
    private static string? UndefinedName(Fragment fragment, NameScope names)
    {
        var parts = fragment.Lines[0].Split('%');
        var placeholder = parts.FirstOrDefault(part => part.Equals("undefined", StringComparison.OrdinalIgnoreCase));
        return placeholder is null ? null : names.Fill($"%{placeholder}%");
    }
}
