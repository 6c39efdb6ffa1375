partial class Order
{
    private int usedInTheOtherPart;
    private int unused; // CS0169

    partial void Validate();

    public partial int Total { get; }

    public partial void NeverWritten(); // CS8795
}

class Between
{
    void Run() => missingBetween(); // CS0103
}

partial class Order
{
    partial void Validate() => missingRule(usedInTheOtherPart++); // CS0103

    public partial int Total => "none"; // CS0029
}
