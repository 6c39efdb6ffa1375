using System;

var total = 1; // CS8805
Console.WriteLine(missingTop); // CS0103
int spare; // CS0168
Report(total);

void Report(int value) => Console.WriteLine(value.Missing); // CS1061

class Helper
{
    int Run() => "text"; // CS0029
}
