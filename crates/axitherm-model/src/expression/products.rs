//! Writes an expression as a sum of shapes in space times factors in time and temperature.

use super::Expression::{self, Call, Constant};
use super::functions::Function;
use super::{TEMPERATURE, TIME};

/// A longer sum is left as one shape.
const MOST_PRODUCTS: usize = 16;

/// A shape, and its factor.
type Product = [Expression; 2];

impl Expression {
    /// The products that it is the sum of. What does not separate stays in a shape. Sums are always taken apart, so
    /// that a small feature is not lost beside a large background.
    pub(crate) fn products(&self) -> Vec<Product> {
        if !self.uses_position() {
            return vec![[Constant(1.0), self.clone()]];
        }
        let products = self.separated().filter(|products| products.len() <= MOST_PRODUCTS);
        products.unwrap_or_else(|| vec![[self.clone(), Constant(1.0)]])
    }

    fn separated(&self) -> Option<Vec<Product>> {
        let Call(function, arguments) = self else { return None };
        let both = |[a, b]: &Product, [c, d]: &Product| {
            [[a, c], [b, d]].map(|pair| match (function, pair) {
                (_, [first, Constant(1.0)]) | (Function::Multiply, [Constant(1.0), first]) => first.clone(),
                _ => Self::call(*function, pair.map(Self::clone).into()),
            })
        };
        let mut products = match (function, &arguments[..]) {
            (Function::Add, [a, b]) => [a.products(), b.products()].concat(),
            (Function::Subtract, [a, b]) => {
                let negated =
                    |[shape, factor]: Product| [shape, Self::call(*function, vec![Constant(0.0), factor])];
                a.products().into_iter().chain(b.products().into_iter().map(negated)).collect()
            }
            // Multiplying out sums in position alone would gain nothing, and might lose digits.
            (Function::Multiply, [a, b]) if a.uses_position() && b.uses_position() && self.is_static() => {
                return None;
            }
            (Function::Multiply, [a, b]) => {
                let right = b.products();
                a.products().iter().flat_map(|a| right.iter().map(|b| both(a, b))).collect()
            }
            (Function::Divide, [a, b]) => {
                let [divisor] = &b.products()[..] else {
                    let divisor = [b.clone(), Constant(1.0)];
                    return Some(a.products().iter().map(|a| both(a, &divisor)).collect());
                };
                a.products().iter().map(|a| both(a, divisor)).collect()
            }
            (Function::If, [condition, a, b]) => {
                let guarded = |branch: &Self, place: usize| {
                    let guard = move |mut product: Product| {
                        let part = &mut product[usize::from(!condition.uses_position())];
                        let mut arguments = vec![condition.clone(), Constant(0.0), Constant(0.0)];
                        arguments[place] = part.clone();
                        *part = Self::call(Function::If, arguments);
                        product
                    };
                    let is_zero = matches!(branch, Constant(0.0));
                    branch.products().into_iter().filter(move |_| !is_zero).map(guard)
                };
                guarded(a, 1).chain(guarded(b, 2)).collect()
            }
            _ => return None,
        };
        products.retain(|product: &Product| !product.iter().any(|part| matches!(part, Constant(0.0))));
        Some(products)
    }

    fn is_static(&self) -> bool {
        !self.uses(TIME) && !self.uses(TEMPERATURE)
    }
}
