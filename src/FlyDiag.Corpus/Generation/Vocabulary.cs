namespace FlyDiag.Corpus.Generation;

/// <summary>
/// The words from which the names for placeholders are made. No word is a keyword or a standard name in a corpus
/// language.
/// </summary>
internal static class Vocabulary
{
    private static readonly string[] Nouns = Words(
        "order invoice shipment parcel account ticket booking payment refund voucher sensor reading route vehicle "
            + "driver depot "
            + "supplier product basket coupon contract claim policy patient lesson course article comment upload "
            + "license tenant meter"
    );

    private static readonly string[] Qualifiers = Words(
        "pending overdue regional monthly weekly archived draft priority bulk retail partner internal seasonal "
            + "express standing "
            + "foreign local shared trial annual urgent verified returned scheduled imported recurring"
    );

    private static readonly string[] Verbs = Words(
        "count rank merge estimate collect review balance measure settle allocate compare forecast group inspect "
            + "price reconcile "
            + "sample schedule summarize tally validate weigh rebuild audit"
    );

    private static readonly string[] Roles = Words(
        "service ledger planner registry tracker processor catalog scheduler analyzer store"
    );
    private static readonly string[] Ranks = Words("first next last best other current previous top");

    /// <summary>The words for string literals and comments.</summary>
    public static string[] Literals { get; } = [.. Nouns, .. Qualifiers];

    /// <summary>
    /// For each placeholder, the scope of its name, and the lists from which the name takes one word each.
    /// </summary>
    public static Dictionary<string, (Extent Extent, string[][] Parts)> Names { get; } =
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["entity"] = (Extent.Type, [Qualifiers, Nouns]),
            ["service"] = (Extent.Type, [Qualifiers, Nouns, Roles]),
            ["helper"] = (Extent.Type, [Words("score rate grade"), Qualifiers, Nouns]),
            ["amount"] = (Extent.Field, [Words("quantity cost weight duration volume distance points capacity")]),
            ["title"] = (Extent.Field, [Words("name code owner region category reference")]),
            ["flag"] = (Extent.Field, [Words("active approved visible locked billable")]),
            ["log"] = (Extent.Field, [Words("history journal notes messages")]),
            ["cache"] = (Extent.Field, [Words("totals counters balances quotas")]),
            ["function"] = (Extent.Member, [Verbs, Qualifiers, Nouns]),
            ["items"] = (Extent.Parameter, [Words("items entries rows batch records candidates")]),
            ["limit"] = (Extent.Parameter, [Words("limit threshold budget ceiling minimum")]),
            ["label"] = (Extent.Parameter, [Words("label prefix tag channel topic")]),
            ["total"] = (Extent.Parameter, [Words("total result outcome subtotal running")]),
            ["item"] = (Extent.Local, [Ranks, Words("item entry row match candidate")]),
            ["number"] = (Extent.Local, [Ranks, Words("size offset margin share step bonus")]),
            ["text"] = (Extent.Local, [Ranks, Words("key caption summary heading token")]),
            ["list"] = (
                Extent.Local,
                [Words("selected sorted matching remaining accepted recent"), Words("items entries rows values")]
            ),
            ["index"] = (Extent.Local, [Words("row page slot pass retry batch"), Words("index number position")]),

            // Undefined names have their own words. Otherwise a compiler would take such a name for a typo of a real
            // one, and continue as if the real one had been written.
            ["undefined"] = (
                Extent.Unique,
                [
                    Words("notify publish flush reload migrate emit purge"),
                    Words("legacy remote stale global default nightly backup"),
                    Words("queue mailbox socket snapshot webhook journal mirror"),
                    Words("hook handler callback job"),
                ]
            ),
        };

    private static string[] Words(string text) => text.Split(' ');
}
