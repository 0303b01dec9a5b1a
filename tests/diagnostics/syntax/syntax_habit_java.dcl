import java.util.List;
final int size = 3;
String name = "Tern";
List<int> crew = [2, 5];
double[] depths = new double[size];
System.out.println(name);
print(Math.sqrt(2.0), 1);
print(size > 2 ? "many" : "few");
for (int n : crew) print(n);
auto ages = {"Ann": 22};
if size > 2 { print(size); }
public class Main {
    public static void main(String[] args) { print(1); }
}
