namespace FlyDiag.Results.Metrics;

/// <summary>Of a request that is sent with each change, and has the request's name.</summary>
internal sealed class ReplyTime(string name, string words) : MetricDefinition
{
    public override string Name => name;

    public override string Words => words;

    public override string Meaning => $"time from the change to the reply for {words.ToLowerInvariant()}";

    public override bool GatesByDefault => true;

    public override bool IsOptional => true;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side) => Each(side, sample => sample.Reading(Column));
}
