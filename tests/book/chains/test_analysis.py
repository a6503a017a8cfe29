"""True statements of this field are accepted, and false ones get a counterexample."""

# ruff: noqa: E501  (one statement to a line)
import pytest

from .statements import check, rows

LIMITS = rows("""
    log(t + t**gamma)/log(t)  t -> oo  gamma | gamma > 1, t > 1
    log(t + t**gamma)/log(t)  t -> oo  1 | 0 < gamma <= 1, t > 1
    log(t**a + t**b)/log(t)  t -> oo  Max(a, b) | t > 1
    log(t**(-a) + t**(-b))/log(t)  t -> oo  -b | 0 < b < a, t > 1
    (1 + gamma*t*x)/(1 + gamma*t)  t -> oo  x | gamma > 0, t > 0
    n**a/n  n -> oo  0 | 0 < a < 1, n >= 1
    floor(n**a)/n  n -> oo  0 | 0 < a < 1, n >= 1 | n
    p**n  n -> oo  0 | 0 < p < 1
    n**3*p**n  n -> oo  0 | -1 < p < 1, n >= 1 | n
    log(n)**b/n**a  n -> oo  0 | a > 0, n > 1
    (1 + x/n)**n  n -> oo  exp(x)
    (x**gamma - 1)/gamma  gamma -> 0  log(x) | x > 0
    (1 + gamma*x)**(-1/gamma)  gamma -> 0  exp(-x)
    log(t*x)/log(t)  t -> oo  1 | x > 0
    exp(sqrt(log(t*x)) - sqrt(log(t)))  t -> oo  1 | x > 0
    n*(1 - exp(-x/n))  n -> oo  x
    Gamma(n + a)/(Gamma(n)*n**a)  n -> oo  1
    binomial(n, j)*(c/n)**j*(1 - c/n)**(n - j)  n -> oo  c**j*exp(-c)/factorial(j) | c > 0, j >= 0 | j n
    factorial(n)*exp(n)/n**(n + 1/2)  n -> oo  sqrt(2*pi) | n >= 1 | n
    x*exp(x**2/2)*erfc(x/sqrt(2))  x -> oo  sqrt(2/pi)
    t*(1/2 - atan(t)/pi)  t -> oo  1/pi
    (a + sin(t))/t  t -> oo  0
    (2**n + 3**n)**(1/n)  n -> oo  3
    harmonic(n) - log(n)  n -> oo  EulerGamma | n >= 1 | n
    Sum(1/i, (i, k + 1, 2*k))  k -> oo  log(2) | k >= 1 | k
    Sum(1/i**2, (i, 1, k))  k -> oo  pi**2/6 | k >= 1 | k
    Sum((i/k)**(-rho), (i, 1, k))/k  k -> oo  1/(1 - rho) | rho < 0, k >= 1 | k
    Sum((i/(k + 1))**(-rho), (i, 1, k))/k  k -> oo  1/(1 - rho) | rho < 1, k >= 1 | k
    Sum(log(k/i), (i, 1, k))/k  k -> oo  1 | k >= 1 | k
    Sum(log(i/(k + 1))**2, (i, 1, k))/k  k -> oo  2 | k >= 1 | k
    Sum(i**a, (i, 1, k))/k**(a + 1)  k -> oo  1/(a + 1) | a > 0, k >= 1 | k
    Sum((1 - i/(k + 1))**(-1/2), (i, 1, k))/k  k -> oo  2 | k >= 1 | k
    Sum(k/(k**2 + i**2), (i, 1, k))  k -> oo  pi/4 | k >= 1 | k
    Sum(4*exp(-4*i/k), (i, 1, oo))/k  k -> oo  1 | k >= 1 | k
    Sum(K(i/k)**2, (i, 1, k))/k  k -> oo  Integral(K(x)**2, (x, 0, 1)) | k >= 1 | k
    Sum(K(i/(k + 1))*(i/k)**(-rho), (i, 1, k))/k  k -> oo  Integral(K(x)*x**(-rho), (x, 0, 1)) | rho < 0, k >= 1 | k
""")
IDENTITIES = rows("""
    digamma(x + 1)  =  digamma(x) + 1/x | x > 0
    trigamma(x) - trigamma(x + 1)  =  1/x**2 | x > 0
    Derivative(loggamma(x), x)  =  digamma(x) | x > 0
    Sum(1/i, (i, 1, k))  =  digamma(k + 1) + EulerGamma | k >= 1 | k
    Sum(1/i, (i, j, n))  =  harmonic(n) - harmonic(j - 1) | 1 <= j <= n | j n
    Sum(1/(n - i + 1), (i, 1, j))  =  harmonic(n) - harmonic(n - j) | 1 <= j <= n | j n
    Sum(1/i**2, (i, 1, k))  =  pi**2/6 - polygamma(1, k + 1) | k >= 1 | k
    Sum(i**(-s), (i, 1, k))  =  harmonic(k, s) | k >= 1 | k
    Sum(harmonic(i), (i, 1, k))  =  (k + 1)*harmonic(k) - k | k >= 1 | k
    Sum(Sum(1/j, (j, i, k)), (i, 1, k))  =  k | k >= 1 | k
    Sum(log(i), (i, 1, k))  =  log(factorial(k)) | k >= 1 | k
    Sum(i*log((i + 1)/i), (i, 1, k))  =  k*log(k + 1) - log(factorial(k)) | k >= 1 | k
    Sum(a[k + 1 - i], (i, 1, k))  =  Sum(a[i], (i, 1, k)) | k >= 1 | k
    Sum(a[i]*b[k - i], (i, 0, k))  =  Sum(a[k - i]*b[i], (i, 0, k)) | k >= 0 | k
    Sum(a[i + m], (i, 1, k)) + Sum(a[i], (i, 1, m))  =  Sum(a[i], (i, 1, m + k)) | k >= 1, m >= 1 | k m
    Sum(Sum(a[i, j], (j, 1, m)), (i, 1, k))  =  Sum(Sum(a[i, j], (i, 1, k)), (j, 1, m)) | k >= 1, m >= 1 | k m
    Sum(Sum(a[i, j], (j, 1, i)), (i, 1, k))  =  Sum(Sum(a[i, j], (i, j, k)), (j, 1, k)) | k >= 1 | k
    Sum(Sum(a[j]/j, (j, i, k)), (i, 1, k))/k  =  Sum(a[j], (j, 1, k))/k | k >= 1 | k
    Sum(Sum(1/Max(i, j), (j, 1, k)), (i, 1, k))  =  2*k - harmonic(k) | k >= 1 | k
    Sum(Sum(Min(i, j), (j, 1, k)), (i, 1, k))  =  k*(k + 1)*(2*k + 1)/6 | k >= 1 | k
    Sum(binomial(i, j), (i, j, n))  =  binomial(n + 1, j + 1) | 0 <= j <= n | j n
    Sum(binomial(n, i)*p**i*(1 - p)**(n - i), (i, 0, n))  =  1 | 0 < p < 1, n >= 1 | n
    Sum(i**(-s), (i, 1, oo))  =  zeta(s) | s > 1
    Integral(2*f(x), (x, 0, 1))  =  2*Integral(f(y), (y, 0, 1))
    Integral(f(x) + g(x), (x, 0, oo))  =  Integral(f(x), (x, 0, oo)) + Integral(g(x), (x, 0, oo))
    Integral(f(x), (x, 0, a)) + Integral(f(x), (x, a, b))  =  Integral(f(x), (x, 0, b)) | 0 < a < b
    Integral(f(t*x), (x, 0, 1))  =  Integral(f(y), (y, 0, t))/t | t > 0
    Integral(y**(a - 1)*(1 - y)**(b - 1), (y, 0, 1))  =  Gamma(a)*Gamma(b)/Gamma(a + b) | a > 0, b > 0
    Integral(y**(a - 1)/(1 + y), (y, 0, oo))  =  pi/sin(pi*a) | 0 < a < 1
    Integral(log(y)*exp(-y), (y, 0, oo))  =  -EulerGamma
    Integral(y**2*exp(-y/t), (y, z, oo))  =  t*(z**2 + 2*t*z + 2*t**2)*exp(-z/t) | t > 0
    Integral(y*exp(a*y), (y, -oo, 1))  =  (a - 1)*exp(a)/a**2 | a > 0
    Integral(y*exp(a*y), (y, 0, b))  =  (1 + (a*b - 1)*exp(a*b))/a**2 | a != 0
    Integral(exp(-y)/y, (y, z, oo))  =  expint(1, z) | z > 0
    Integral((1 + gamma*x/sigma)**(-1/gamma), (x, 0, oo))  =  sigma/(1 - gamma) | 0 < gamma < 1, sigma > 0
    Integral((1 + gamma*x)**(-1/gamma), (x, 0, -1/gamma))  =  1/(1 - gamma) | gamma < 0
    Integral(log(2/Max(x, 1))**2, (x, 0, 2))  =  2*(1 - log(2))
    Integral(Abs(x - a), (x, 0, 1))  =  (a**2 + (1 - a)**2)/2 | 0 <= a <= 1
    Integral(h*(1 - exp(-y))*y**(-h - 1), (y, 0, oo))  =  Gamma(1 - h) | 0 < h < 1
    Integral((exp(-t) - exp(-t*y))/t, (t, 0, oo))  =  log(y) | y > 0
    Max(a, b) + Min(a, b)  =  a + b
    sqrt(x**2)  =  Abs(x)
""")
INEQUALITIES = rows("""
    log(1 + x)  <=  x | x > -1
    log(1 + x)  <  x | x > 0
    log(1 + x)  >=  x/(1 + x) | x > -1
    log(1 + x)  >=  x - x**2/2 | x >= 0
    log(x)  <=  x - 1 | x > 0
    log(x)  <=  x**delta/delta | x >= 1, delta > 0
    exp(x)  >=  1 + x
    exp(-x)  <=  1 - x + x**2/2 | x >= 0
    1 - exp(-x)  <=  Min(x, 1) | x >= 0
    x**(gamma - delta)  <=  x**(gamma + delta) | x >= 1, delta > 0
    x**a  <=  x**b | 0 < x <= 1, 0 < b <= a
    (1 - x/n)**n  <=  exp(-x) | n >= 1, 0 <= x < n
    (1 + x)**n  >=  1 + n*x | x > -1, n >= 1
    (x**rho - 1)/rho  <=  log(x) | x >= 1, rho < 0
    sqrt(a*b)  <=  (a + b)/2 | a > 0, b > 0
    2*a*b  <=  a**2 + b**2
    x**2 - x + 1  >  0
    Abs(a + b)  <=  Abs(a) + Abs(b)
    Abs(a + (i - 1)*d)  <=  Abs(a) + (i - 1)*Abs(d) | i >= 1
    Sum(1/sqrt(i), (i, 1, k))  <=  2*sqrt(k) | k >= 1 | k
    Integral(eta(s)/s, (s, 1, x))  <=  Integral(d/s, (s, 1, x)) | x > 1, d > 0, 0 < eta <= d
    floor(x)  <=  x
    sin(x)  <=  x | x >= 0
    harmonic(n)  >=  log(n + 1) | n >= 1 | n
    harmonic(n)  <=  1 + log(n) | n >= 1 | n
    Sum(1/i**2, (i, 1, n))  <=  2 - 1/n | n >= 1 | n
    Sum(w[i]**2, (i, 1, k))  >=  0 | k >= 1 | k
    Sum(K(i/k)**2, (i, 1, k))  <=  k*C**2 | k >= 1, C > 0, -C <= K <= C | k
    Integral(K(x)**2, (x, 0, 1))  >=  2*Integral(K(x), (x, 0, 1)) - 1
""")
FALSE = rows("""
    log(t + t**gamma)/log(t)  t -> oo  1 | gamma > 1, t > 1
    log(t**(-a) + t**(-b))/log(t)  t -> oo  -a | 0 < b < a, t > 1
    (1 + gamma*t*x)/(1 + gamma*t)  t -> oo  x | gamma >= 0, t > 0, x > 0
    n*x/(1 + n*x)  n -> oo  1 | x >= 0, n > 0
    1/(1 + n*x**2)  n -> oo  0 | n > 0
    1/(1 + n*(7*x - 13)**2)  n -> oo  0 | n > 0, x > 1
    1/(1 + n*(x - y)**2)  n -> oo  0 | n > 0, x > 0, y > 0
    (t**a + 2*t**b)/(t**a + t**b)  t -> oo  1 | 0 < b <= a, t > 1
    log(t**(1000/999) + t**gamma)/log(t)  t -> oo  gamma | gamma > 1, t > 1
    n**a/n  n -> oo  0 | 0 < a <= 1, n >= 1
    n**a/n  n -> oo  0 | a > 1, n >= 1
    p**n  n -> oo  0 | 0 < p <= 1
    log(t)/t**a  t -> oo  0 | a >= 0, t > 1
    exp(-a*t)  t -> oo  0 | a >= 0
    Sum((i/k)**(-rho), (i, 1, k))/k  k -> oo  1/(1 + rho) | -1 < rho < 0, k >= 1 | k
    Integral(a*exp(-a*y), (y, 0, oo))  =  1 | a >= 0
    Integral(a*exp(-a*y), (y, 1, 2))  =  exp(-a) + exp(-2*a)
    sqrt(x**2)  =  x
    Sum(a[i], (i, 1, k))  =  k*a[1] | k >= 1 | k
    Sum(a[k - i], (i, 1, k))  =  Sum(a[i], (i, 1, k)) | k >= 1 | k
    Sum(Sum(a[i, j], (j, 1, i)), (i, 1, k))  =  Sum(Sum(a[i, j], (i, 1, j)), (j, 1, k)) | k >= 1 | k
    Sum(sqrt(i**2)*a[i], (i, -k, k))  =  Sum(i*a[i], (i, -k, k)) | k >= 1 | k
    Sum(1/i, (i, 1, k))  =  digamma(k) + EulerGamma | k >= 1 | k
    Integral(f(x)*g(x), (x, 0, 1))  =  Integral(f(x), (x, 0, 1))*Integral(g(x), (x, 0, 1))
    log(1 + x)  <  x | x >= 0
    log(1 + x)  >=  x - x**2/2 | x > -1
    x**(gamma - delta)  <=  x**(gamma + delta) | x > 0, delta > 0
    (11*x - 17)**2  >  0
    x**2  <=  1000*x | x > 0
    1/(x - 1)  >=  -1 | x >= 0, x != 1
    harmonic(n)  <=  log(n) + 1/2 + 1/n | n >= 1 | n
""")


@pytest.mark.parametrize("row", LIMITS + IDENTITIES)
def test_a_true_equation_is_accepted_and_a_broken_copy_is_false(row):
    check(row)
    with pytest.raises(AssertionError, match=r"line 2.*it is false\. "):
        check(row, "({}) + 1/7")


@pytest.mark.parametrize("row", INEQUALITIES)
def test_a_true_inequality_is_accepted_and_its_reverse_is_false(row):
    check(row)
    reverse = row.replace("  <", "  >") if "  <" in row else row.replace("  >", "  <")
    with pytest.raises(AssertionError, match=r"line 2.*it is false\. "):
        check(reverse)


def test_the_triangle_inequality_holds_for_a_sum(capsys):
    check("Abs(Sum(a[i], (i, 1, k)))  <=  Sum(Abs(a[i]), (i, 1, k)) | k >= 1 | k")
    assert "[checked]" in capsys.readouterr().out


@pytest.mark.parametrize("row", FALSE)
def test_a_false_link_is_called_false(row):
    with pytest.raises(AssertionError, match=r"line 2.*it is false\. .*\d"):
        check(row)
