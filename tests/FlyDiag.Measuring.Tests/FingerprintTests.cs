namespace FlyDiag.Measuring.Tests;

/// <summary>A fingerprint names a stored series. These were made by the released version.</summary>
public class FingerprintTests
{
    [Theory]
    [InlineData(Scenario.Open, "3eac143d98d6")]
    [InlineData(Scenario.Edit, "31eba91b3e80")]
    [InlineData(Scenario.Type, "f994a8d00f2d")]
    [InlineData(Scenario.Fix, "d27cb121350a")]
    [InlineData(Scenario.Save, "39b8274d8283")]
    [InlineData(Scenario.Dependent, "9c5a059d1466")]
    public void A_case_keeps_its_series(Scenario scenario, string fingerprint)
    {
        var document = new Document("python", "a.py", "x\n", 1, "{marker}")
        {
            Dependency = new Dependency("b.py", "y\n", 2, "def {marker}", "use {marker}"),
        };

        Assert.Equal(fingerprint, new Case("a", scenario, document).FingerprintFor("s"));
    }
}
