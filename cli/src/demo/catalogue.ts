/** The demo shop's made-up data. */

export interface Product {
  sku: string;
  name: string;
  price: number;
}

export const PRODUCTS: Product[] = [
  { sku: 'KTL-110', name: 'gooseneck kettle', price: 54 },
  { sku: 'GRD-204', name: 'hand grinder', price: 89.5 },
  { sku: 'BNS-031', name: 'espresso beans 1 kg', price: 27.9 },
  { sku: 'FLT-007', name: 'paper filters', price: 6.5 },
  { sku: 'MUG-412', name: 'stoneware mug', price: 14 },
  { sku: 'SCL-320', name: 'brewing scale', price: 42 },
];

export const SEARCHES = ['kettle', 'decaf', 'grinder', 'gift card', 'café crème', 'filters', 'mug'];
export const COUNTRIES = ['DE', 'US', 'US', 'GB', 'FR', 'JP', 'BR'];
